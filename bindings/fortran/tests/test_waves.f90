! Toda's solitary wave and the quartic oscillator have their closed forms.
program test_waves
    use, intrinsic :: iso_c_binding
    use toda
    implicit none

    type(toda_chain) :: chain
    type(toda_wave_summary), pointer :: summary
    type(toda_error) :: error
    type(c_ptr) :: lattice, wave, moved
    real(c_double) :: estimate
    integer(c_int) :: status

    call must(toda_lattice_new(lattice, chain, error))
    call must(toda_wave_new_solitary(wave, lattice, sinh(1d0), 0d0, TODA_POLARITY_AUTO, error))
    summary => toda_wave_describe(wave)
    if (abs(summary%amplitude + 2 * log(cosh(1d0))) > 1d-14) error stop "the crest is wrong"
    call must(toda_wave_at(wave, 100d0, moved, estimate, error))
    if (estimate <= summary%estimate) error stop "the estimate does not grow"
    call toda_lattice_free(moved)
    call toda_wave_free(wave)
    call toda_lattice_free(lattice)

    chain%ends = TODA_ENDS_FREE
    chain%particles = 1
    chain%onsite_k2 = 1
    chain%onsite_k4 = 1
    call must(toda_lattice_new(lattice, chain, error))
    call must(toda_lattice_set_formula(lattice, "q = 0.5", 0_c_int64_t, error))
    status = toda_wave_new_orbit(wave, lattice, 1.3177760649655266d0, error)
    call toda_lattice_free(lattice)
    if (status == TODA_ERROR_UNSUPPORTED) stop 77 ! skipped, as there is no LAPACK
    call must(status)
    summary => toda_wave_describe(wave)
    if (abs(summary%amplitude - 1) > 1d-14) error stop "the amplitude is wrong"
    call toda_wave_free(wave)

contains

    subroutine must(outcome)
        integer(c_int), intent(in) :: outcome
        if (outcome /= TODA_OK) error stop "a call failed"
    end subroutine

end program
