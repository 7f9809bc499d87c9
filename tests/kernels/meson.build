test_programs += {'kernels': files('test_kernels.c'), 'kernel-blocks': files('test_blocks.c')}
