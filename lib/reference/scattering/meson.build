lib_sources += files('plan.c', 'scattering.c', 'solve.c',
  'common/elementary.c', 'common/gauss.c', 'common/monitor.c', 'common/scaled.c', 'common/site.c',
  'forward/bounds.c', 'forward/estimate.c', 'forward/jost.c', 'forward/profile.c',
  'forward/solitons.c', 'forward/spectrum.c',
  'contour/block.c', 'contour/flips.c', 'contour/jump.c', 'contour/layout.c', 'contour/nodes.c',
  'contour/outer.c', 'contour/panels.c', 'contour/poles.c', 'contour/run.c',
  'contour/precise/coefficients.c', 'contour/precise/eliminate.c', 'contour/precise/precise.c',
  'contour/precise/quadrature.c', 'contour/precise/rules.c', 'contour/precise/scalar.c',
  'section/chase.c', 'section/rebuild.c', 'section/section.c')

# Inner loops, compiled once for each instruction set and number of limbs: name, flags and sources.
in_three_limbs = ['forward/sturm.c', 'contour/precise/kernels.c']
scattering_variants = [['portable', [], in_three_limbs],
                       ['dd_portable', ['-DLIMBS=2'], ['forward/sturm.c']]]
if host_machine.cpu_family() == 'x86_64'
  with_fma = ['-mfma', '-DFP_FAST_FMA=1']
  scattering_variants += [
    ['avx2', ['-mavx2', with_fma, '-DCHASE=todai_chase_avx2'], [in_three_limbs, 'section/chase.c']],
    ['dd_avx2', ['-mavx2', with_fma, '-DLIMBS=2'], ['forward/sturm.c']],
    ['avx512', ['-mavx512f', '-mprefer-vector-width=512', with_fma, '-DCHASE=todai_chase_avx512'],
     ['section/chase.c']]]
endif
foreach variant : scattering_variants
  lib_objects += static_library('toda-scattering-' + variant[0], variant[2],
    include_directories: private_include, c_args: [variant[1], '-DVARIANT=' + variant[0]],
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
