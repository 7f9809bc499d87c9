! A whole study, set by the command's flags: how the energy of the first mode spreads as beta grows.
program scan
    use, intrinsic :: iso_c_binding
    use toda
    implicit none

    type(c_ptr) :: study
    type(toda_error) :: error
    real(c_double), allocatable :: beta(:), t(:), entropy(:)
    integer :: i

    call must(toda_study_new(study, error))
    call must(toda_study_set(study, "potential", "beta", error))
    call must(toda_study_set(study, "scan", "beta=1,10,100", error))
    call must(toda_study_set(study, "ends", "fixed", error))
    call must(toda_study_set(study, "particles", "32", error))
    call must(toda_study_set(study, "data", "mode", error))
    call must(toda_study_set(study, "method", "sb3a", error))
    call must(toda_study_set(study, "dt", "0.1", error))
    call must(toda_study_set_numbers(study, "time", 1_c_size_t, [1d3], error))
    call must(toda_study_set(study, "observe", "entropy", error))
    call must(toda_study_set(study, "every", "500", error))
    call must(toda_study_run(study, error))

    allocate (beta(toda_study_rows(study)))
    allocate (t, entropy, mold=beta)
    call must(toda_study_read(study, "t", t, error))
    call must(toda_study_read(study, "beta", beta, error))
    call must(toda_study_read(study, "entropy", entropy, error))
    print '(2f7.0, f9.4)', (beta(i), t(i), entropy(i), i=1, size(beta))
    call toda_study_free(study)
    deallocate (beta, t, entropy)

contains

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status /= TODA_OK) error stop toda_message(error)
    end subroutine
end program
