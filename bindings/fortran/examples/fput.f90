! An FPUT code that keeps its own q and p, and leaves the stepping and the modes to libtoda.
! It finds the recurrence of Fermi, Pasta, Ulam and Tsingou: 97.8% at 157 periods.
program fput
    use, intrinsic :: iso_c_binding
    use toda
    implicit none

    integer(c_size_t), parameter :: n = 31
    real(c_double), parameter :: pi = acos(-1d0), dt = sqrt(0.125d0)
    real(c_double) :: q(n), p(n), start(1), now(1), periods, best = 0, best_periods = 0
    type(c_ptr) :: lattice, stepper, modes
    type(toda_error) :: error
    integer :: i

    call must(toda_lattice_new(lattice, toda_chain(potential=TODA_POTENTIAL_ALPHA, alpha=0.25d0, &
                                                   ends=TODA_ENDS_FIXED, particles=n), error))
    call must(toda_stepper_new_named(stepper, lattice, "sv2symp", error=error))
    call must(toda_modes_new(modes, lattice, error))

    q = [(sin(pi*i/(n + 1)), i=1, n)]
    p = 0
    call must(toda_stepper_run_arrays(stepper, q, p, dt, 0_c_int64_t, error))
    call must(toda_modes_energies(modes, lattice, 1_c_size_t, start, error))
    do i = 1, 3500
        call must(toda_stepper_run_arrays(stepper, q, p, dt, 10_c_int64_t, error))
        call must(toda_modes_energies(modes, lattice, 1_c_size_t, now, error))
        periods = toda_lattice_time(lattice)*toda_modes_frequency(modes, 1_c_size_t)/(2*pi)
        if (periods > 100 .and. now(1)/start(1) > best) then
            best = now(1)/start(1)
            best_periods = periods
        end if
    end do
    print '(a, f4.1, a, i0, a)', "Mode 1 regains ", 100*best, "% of its energy at ", &
        nint(best_periods), " periods."

    call toda_modes_free(modes)
    call toda_stepper_free(stepper)
    call toda_lattice_free(lattice)

contains

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status /= TODA_OK) error stop toda_message(error)
    end subroutine
end program
