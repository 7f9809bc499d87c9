module callbacks
    use, intrinsic :: iso_c_binding
    use toda
    implicit none
    character(7), target :: verlet_name = "verlet"//c_null_char
    integer :: samples = 0

contains

    ! Keeps the force between steps, and refuses any step longer than 1.
    integer(c_int) function verlet(self, frame, dt, steps, error) bind(c, name="")
        type(c_ptr), value :: self
        type(toda_frame), intent(inout) :: frame
        real(c_double), value :: dt
        integer(c_int64_t), value :: steps
        type(toda_error), intent(inout) :: error
        real(c_double), pointer, contiguous :: x(:), y(:), force(:), half(:)
        integer(c_int64_t) :: step

        call toda_frame_state(frame, x, y)
        force => toda_frame_history(frame, 2)
        half => toda_frame_scratch(frame, 1)
        if (frame%age == 0) call toda_frame_force(frame, x, force)
        do step = 1, steps
            half = y + dt/2*force
            call toda_frame_drift(frame, dt, x, half)
            call toda_frame_force(frame, x, force)
            y = half + dt/2*force
        end do
        verlet = TODA_OK
        if (dt > 1) verlet = toda_error_set(error, TODA_ERROR_CALLBACK, "too long for me")
    end function

    type(toda_method) function verlet_method()
        procedure(toda_advance_fn), pointer :: checked
        checked => verlet
        verlet_method = toda_method(name=c_loc(verlet_name), order=2, advance=c_funloc(checked), &
                                    flags=TODA_METHOD_SYMPLECTIC + TODA_METHOD_REVERSIBLE, &
                                    storage=toda_storage(history_arrays=2, scratch_arrays=1))
    end function

    integer(c_int) function quartic(first, count, strain, energy, slope, curvature, context) &
        bind(c, name="")
        integer(c_int64_t), value :: first
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: strain(count)
        real(c_double), intent(inout), optional :: energy(count), slope(count), curvature(count)
        type(c_ptr), value :: context
        if (present(energy)) energy = strain**2/2 + strain**4/4
        if (present(slope)) slope = strain + strain**3
        if (present(curvature)) curvature = 1 + 3*strain**2
        quartic = 0
    end function

    integer(c_int) function stop_at_step_30(lattice, context) bind(c, name="")
        type(c_ptr), value :: lattice, context
        samples = samples + 1
        stop_at_step_30 = merge(1, 0, toda_lattice_steps(lattice) == 30)
    end function
end module

program test_module
    use, intrinsic :: iso_c_binding
    use toda
    use callbacks
    implicit none
    integer(c_size_t), parameter :: n = 9
    integer(c_int64_t), parameter :: one = 1
    real(c_double), parameter :: pi = acos(-1d0)
    type(toda_chain), parameter :: beta = toda_chain(potential=TODA_POTENTIAL_BETA, beta=1, &
                                                     ends=TODA_ENDS_FIXED, particles=n)
    type(toda_error) :: error

    call test_strings_and_errors()
    call test_warnings_are_read()
    call test_own_arrays_follow_a_harmonic_mode()
    call test_stepper_and_potential_in_fortran()
    call test_observer_stops_and_checkpoint_resumes()
    call test_references_give_the_soliton()
    call test_benchmark_gives_a_published_cell()
    call test_check_passes_a_stepper_in_fortran()

contains

    subroutine expect(holds, claim)
        logical, intent(in) :: holds
        character(*), intent(in) :: claim
        if (.not. holds) error stop "not so: "//claim
    end subroutine

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status /= TODA_OK) error stop toda_message(error)
    end subroutine

    subroutine start(lattice, stepper, chain, method)
        type(c_ptr), intent(out) :: lattice, stepper
        type(toda_chain), intent(in) :: chain
        type(toda_method), intent(in) :: method
        call must(toda_lattice_new(lattice, chain, error))
        call must(toda_lattice_add_kick(lattice, 3_c_int64_t, 1d0, error))
        call must(toda_stepper_new(stepper, lattice, method, error=error))
    end subroutine

    ! Gives the momenta, and frees both.
    subroutine finish(lattice, stepper, p)
        type(c_ptr), intent(in) :: lattice, stepper
        real(c_double), intent(out) :: p(n)
        call must(toda_lattice_get(lattice, TODA_VIEW_QP, one, n, y=p, error=error))
        call toda_stepper_free(stepper)
        call toda_lattice_free(lattice)
    end subroutine

    subroutine test_strings_and_errors()
        type(toda_method), pointer :: method
        character(20) :: padded = "rk4"
        call expect(toda_potential_name(TODA_POTENTIAL_ALPHA_BETA) == "alpha-beta", "a name")
        call expect(len(toda_data_name(99_c_size_t)) == 0, "NULL is an empty string")
        call expect(.not. associated(toda_method_at(toda_method_count())), "NULL is no pointer")
        call must(toda_method_find(method, padded, error))
        call expect(toda_string(method%name) == "rk4", "rk4 is found")
        call expect(toda_method_find(method, "euler9", error) == TODA_ERROR_UNKNOWN_NAME, "status")
        call expect(index(toda_message(error), "euler9") > 0, "the message names the cause")
        call expect(.not. associated(method), "a failure gives no method")
    end subroutine

    subroutine test_warnings_are_read()
        type(c_ptr) :: lattice, warnings
        call must(toda_lattice_new(lattice, beta, error))
        warnings = toda_lattice_warnings(lattice)
        call expect(toda_warnings_count(warnings) == 0, "a new lattice has no warning")
        call toda_warnings_add(warnings, TODA_WARNING_UNSTABLE, "too long a step   ")
        call expect(toda_warnings_count(warnings) == 1, "one warning")
        call expect(toda_warnings_message(warnings, 0_c_size_t) == "too long a step", "its words")
        call expect(toda_warning_name(toda_warnings_kind(warnings, 0_c_size_t)) == "unstable", &
                    "its kind")
        call toda_warnings_clear(warnings)
        call expect(toda_warnings_has(warnings, TODA_WARNING_UNSTABLE) == 0, "it is cleared")
        call toda_lattice_free(lattice)
    end subroutine

    subroutine test_own_arrays_follow_a_harmonic_mode()
        type(c_ptr) :: lattice, stepper
        type(toda_method), pointer :: method
        real(c_double) :: q(n), p(n), mode(n), energy, omega
        integer :: i
        mode = [(sin(2*pi*i/(n + 1)), i=1, n)]
        omega = 2*sin(pi/(n + 1))
        q = mode
        p = 0
        call must(toda_method_find(method, "rk4qp", error))
        call start(lattice, stepper, toda_chain(potential=TODA_POTENTIAL_HARMONIC, &
                                                ends=TODA_ENDS_FIXED, particles=n), method)
        call must(toda_stepper_run_arrays(stepper, q, p, 1d-3, 2000_c_int64_t, error))
        call expect(maxval(abs(q - mode*cos(2*omega))) < 1d-12, "q is the closed form")
        call must(toda_lattice_energy(lattice, energy, error))
        call expect(abs(energy - (n + 1)*omega**2/4) < 1d-12, "the energy is the closed form")
        call finish(lattice, stepper, p)
    end subroutine

    subroutine test_stepper_and_potential_in_fortran()
        type(c_ptr) :: lattice, stepper
        type(toda_method), pointer :: method
        procedure(toda_potential_fn), pointer :: potential
        real(c_double), target :: drift(2) = [0d0, 1d0], kick(2) = [0.5d0, 0.5d0]
        real(c_double) :: expected(n), p(n)
        call must(toda_method_from_splitting(method, toda_splitting(name=c_loc(verlet_name), &
                  order=2, stages=2, drift=c_loc(drift), kick=c_loc(kick)), error))
        call start(lattice, stepper, beta, method)
        call must(toda_stepper_advance(stepper, 5d0, 0.05d0, error=error))
        call finish(lattice, stepper, expected)
        call toda_method_free(method)

        potential => quartic
        call start(lattice, stepper, toda_chain(potential=TODA_POTENTIAL_CALLBACK, particles=n, &
                   ends=TODA_ENDS_FIXED, callback=c_funloc(potential)), verlet_method())
        call must(toda_stepper_advance(stepper, 2d0, 0.05d0, error=error))
        call expect(toda_stepper_step(stepper, 1.5d0, error) == TODA_ERROR_CALLBACK, "it fails")
        call expect(index(toda_message(error), "too long for me") > 0, "with its own message")
        call must(toda_stepper_advance(stepper, 5d0, 0.05d0, error=error))
        call finish(lattice, stepper, p)
        call expect(maxval(abs(p - expected)) < 1d-13, "it is rolled back, and matches the kernels")
    end subroutine

    subroutine test_observer_stops_and_checkpoint_resumes()
        character(*), parameter :: path = "fortran-test.checkpoint"
        type(c_ptr) :: lattice, stepper
        type(toda_method), target :: method
        procedure(toda_observer_fn), pointer :: observe
        real(c_double) :: unbroken(n), resumed(n)
        integer :: status, unit
        method = verlet_method()
        observe => stop_at_step_30
        call start(lattice, stepper, beta, method)
        status = toda_stepper_run(stepper, 0.1d0, 99_c_int64_t, &
                                  toda_observer(observe=c_funloc(observe), every=10), error)
        call expect(status == TODA_STOPPED .and. samples == 4, "the observer stops the run")
        call must(toda_checkpoint_save(stepper, path, c_null_ptr, 0_c_size_t, error))
        call must(toda_stepper_run(stepper, 0.1d0, 50_c_int64_t, error=error))
        call finish(lattice, stepper, unbroken)

        call must(toda_checkpoint_load(lattice, stepper, path, &
                                       toda_restore_options(method=c_loc(method)), error))
        open (newunit=unit, file=path)
        close (unit, status="delete")
        call must(toda_stepper_run(stepper, 0.1d0, 50_c_int64_t, error=error))
        call finish(lattice, stepper, resumed)
        call expect(all(resumed == unbroken), "a resumed run has the same bits")
    end subroutine

    subroutine test_references_give_the_soliton()
        type(c_ptr) :: lattice, scattering, extended
        real(c_double) :: exact(n), x(n)
        integer(c_int64_t), parameter :: first = -9
        integer :: i, status
        exact = [(sqrt(1 + (sinh(0.4d0)/cosh(0.4d0*i + 5*sinh(0.4d0)))**2)/2 - 0.5d0, i=-9, -1)]
        call must(toda_lattice_new_named(lattice, "PureS", error))
        call must(toda_extended_new(extended, lattice, error=error))
        call must(toda_extended_advance(extended, 5d0, error))
        call must(toda_extended_get(extended, TODA_VIEW_DEVIATION, first, n, x, error=error))
        call expect(maxval(abs(x - exact)) < 1d-14, "double-double gives the closed form")
        call must(toda_scattering_new(scattering, lattice, error=error))
        x = 0
        status = toda_scattering_solve(scattering, 5d0, first, n, x, error=error)
        call must(status)
        call expect(maxval(abs(x - exact)) < 1d-12, "inverse scattering gives the closed form")
        call toda_scattering_free(scattering)
        call toda_extended_free(extended)
        call toda_lattice_free(lattice)
    end subroutine

    ! Bilman and Trogdon, arXiv:1709.06659: sv2symp on double, soliton region, a.
    subroutine test_benchmark_gives_a_published_cell()
        type(c_ptr) :: lattice
        type(toda_score) :: score
        integer :: status
        call must(toda_lattice_new_named(lattice, "double", error))
        status = toda_benchmark(lattice, verlet_method(), 1000d0, 0.01d0, &
                                toda_reference_options(convention=TODA_CONVENTION_TABLES), &
                                score, error)
        call toda_lattice_free(lattice)
        call must(status)
        call expect(score%steps == 100000 .and. score%solver == TODA_SOLVER_IST, "the score")
        call expect(abs(score%cells(1)%error/1.724d-3 - 1) < 0.01d0, "the published cell")
    end subroutine

    subroutine test_check_passes_a_stepper_in_fortran()
        type(c_ptr) :: check
        type(toda_finding), pointer :: order
        call must(toda_check_new(check, verlet_method(), error=error))
        order => toda_check_find(check, "order")
        call expect(abs(order%figure - 2) < 0.1d0, "the order is 2")
        call expect(order%verdict == TODA_VERDICT_PASS, toda_string(order%text))
        call toda_check_free(check)
    end subroutine
end program
