! The calls of a whole study, each against a closed form.
module study_callbacks
    use, intrinsic :: iso_c_binding
    use toda
    implicit none
    real(c_double) :: sample_times(8), member_momenta(2, 8)
    integer :: samples = 0

contains

    real(c_double) function momentum_of(lattice)
        type(c_ptr), intent(in) :: lattice
        momentum_of = 0
        if (toda_lattice_momentum(lattice, momentum_of) /= TODA_OK) error stop "no momentum"
    end function

    ! The on-site potential 2 q^2.
    integer(c_int) function pinning(time, count, q, p, force, energies, context) bind(c, name="")
        real(c_double), value :: time
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: q(count), p(count)
        real(c_double), intent(inout) :: force(count)
        real(c_double), intent(inout), optional :: energies(count)
        type(c_ptr), value :: context
        force = -4*q
        if (present(energies)) energies = 2*q**2
        pinning = 0
    end function

    integer(c_int) function momentum_event(lattice, value, context) bind(c, name="")
        type(c_ptr), value :: lattice, context
        real(c_double), intent(inout) :: value
        value = momentum_of(lattice)
        momentum_event = 0
    end function

    integer(c_int) function note_time(lattice, context) bind(c, name="")
        type(c_ptr), value :: lattice, context
        samples = samples + 1
        sample_times(samples) = toda_lattice_time(lattice)
        note_time = 0
    end function

    integer(c_int) function note_members(ensemble, context) bind(c, name="")
        type(c_ptr), value :: ensemble, context
        integer(c_size_t) :: member
        samples = samples + 1
        do member = 1, toda_ensemble_count(ensemble)
            member_momenta(member, samples) = momentum_of(toda_ensemble_sample(ensemble, member - 1))
        end do
        note_members = 0
    end function

    integer(c_int) function keep_options(setup, error) bind(c, name="")
        type(toda_setup), intent(inout) :: setup
        type(toda_error), intent(inout) :: error
        setup%self = setup%options
        keep_options = TODA_OK
    end function

    ! Drifts, and keeps the first parameter, the time, q, the velocity and F'(q) v as its values.
    integer(c_int) function probe(self, frame, dt, steps, error) bind(c, name="")
        type(c_ptr), value :: self
        type(toda_frame), intent(inout) :: frame
        real(c_double), value :: dt
        integer(c_int64_t), value :: steps
        type(toda_error), intent(inout) :: error
        type(toda_stepper_options), pointer :: options
        real(c_double), pointer, contiguous :: x(:), y(:), parameters(:), values(:)
        real(c_double), dimension(frame%count) :: q, v, product

        call c_f_pointer(self, options)
        call c_f_pointer(options%parameters, parameters, [options%parameter_count])
        call c_f_pointer(frame%values, values, [5])
        call toda_frame_state(frame, x, y)
        call toda_frame_drift(frame, dt*steps, x, y)
        call toda_frame_displacements(frame, x, q)
        call toda_frame_velocities(frame, y, v)
        call toda_frame_jacobian(frame, x, v, product)
        values = [parameters(1), toda_frame_time(frame, x), q(2), v(2), product(2)]
        probe = TODA_OK
    end function
end module

program test_study
    use, intrinsic :: iso_c_binding
    use toda
    use study_callbacks
    implicit none
    integer(c_size_t), parameter :: first = 0, single = 1
    integer(c_int64_t), parameter :: one = 1
    real(c_double), parameter :: pi = acos(-1d0)
    ! One particle between walls, with the angular frequency 2.
    type(toda_chain), parameter :: oscillator = toda_chain( &
                                   potential=TODA_POTENTIAL_HARMONIC, stiffness=2, &
                                   ends=TODA_ENDS_FIXED, particles=1)
    type(toda_error) :: error
    type(c_ptr) :: lattice = c_null_ptr, stepper = c_null_ptr

    call test_coefficients_hooks_and_drives()
    call test_samples_and_events()
    call test_baths_and_averages()
    call test_an_ensemble_is_observed_and_resumed()
    call test_the_tangent_matrix()
    call test_a_method_with_parameters()
    call test_the_ring_follows_the_cnoidal_wave()
    call test_an_array_is_written_and_read()
    call drop()

contains

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status /= TODA_OK) error stop toda_message(error)
    end subroutine

    subroutine expect_near(values, truth, tolerance, what)
        real(c_double), intent(in) :: values(:), truth(:), tolerance
        character(*), intent(in) :: what
        if (all(abs(values - truth) <= tolerance)) return
        print *, values, " should be ", truth
        error stop what
    end subroutine

    subroutine drop()
        call toda_stepper_free(stepper)
        call toda_lattice_free(lattice)
        stepper = c_null_ptr
        samples = 0
    end subroutine

    ! Makes the lattice, and gives its first particle a momentum of 1.
    subroutine start(chain, method, options)
        type(toda_chain), intent(in) :: chain
        character(*), intent(in), optional :: method
        type(toda_stepper_options), intent(in), optional :: options
        call drop()
        call must(toda_lattice_new(lattice, chain, error))
        call must(toda_lattice_add_kick(lattice, one, 1d0, error))
        if (present(method)) &
            call must(toda_stepper_new_named(stepper, lattice, method, options, error))
    end subroutine

    subroutine test_coefficients_hooks_and_drives()
        procedure(toda_force_fn), pointer :: hook
        real(c_double), target :: stiffness(2) = [2, 3]
        type(toda_coefficients), target :: by_bond(1)
        type(toda_drive), target :: drives(1) = toda_drive(site=1, amplitude=3, frequency=2)
        type(toda_chain) :: chain
        real(c_double) :: energy
        hook => pinning
        by_bond = toda_coefficients(TODA_PARAMETER_STIFFNESS, c_loc(stiffness))
        chain = oscillator
        chain%coefficients = c_loc(by_bond)
        chain%coefficient_count = 1
        chain%hook = c_funloc(hook)
        chain%hook_flags = TODA_HOOK_HAS_ENERGY + TODA_HOOK_IGNORES_MOMENTA
        call start(chain, "gauss8")
        call must(toda_stepper_advance(stepper, 1d0, 0.01d0, error=error))
        call must(toda_lattice_energy(lattice, energy, error))
        call expect_near([momentum_of(lattice), energy], [cos(3d0), 0.5d0], 1d-13, "the hook")

        call start(toda_chain(ends=TODA_ENDS_PERIODIC, particles=3, force=0.25d0, &
                              drives=c_loc(drives), drive_count=1), "dopri87")
        call must(toda_stepper_advance(stepper, 1d0, 0d0, error=error))
        call expect_near([momentum_of(lattice)], [1.75d0 + 1.5d0*(1 - cos(2d0))], 1d-10, "the drive")
    end subroutine

    subroutine test_samples_and_events()
        procedure(toda_event_fn), pointer :: event
        event => momentum_event
        call start(oscillator, "taylor")
        call must(toda_stepper_advance(stepper, 5d0, 0d0, toda_observer( &
                                       observe=c_funloc(note_time), event=c_funloc(event), &
                                       flags=TODA_OBSERVER_FALLING), error))
        call expect_near(sample_times(:4), [0d0, pi/4, 5*pi/4, 5d0], 1d-12, "the events")
        call start(oscillator, "taylor")
        call must(toda_stepper_advance(stepper, 5d0, 0d0, toda_observer( &
                                       observe=c_funloc(note_time), interval=0.02d0, per_decade=1, &
                                       flags=TODA_OBSERVER_SKIP_START), error))
        call expect_near(sample_times(:4), [0.02d0, 0.2d0, 2d0, 5d0], 1d-15, "log-spaced samples")
    end subroutine

    subroutine test_baths_and_averages()
        type(toda_bath), target :: baths(1) = toda_bath(1, 1.5d0, 1)
        type(c_ptr) :: table
        real(c_double) :: heat(1), energy, mean(1), spread(1)
        integer(c_int) :: too_short(1)
        call start(oscillator, "obabo", toda_stepper_options( &
                   baths=c_loc(baths), bath_count=1, generator=TODA_GENERATOR_PHILOX, &
                   seed=toda_member_seed(one, 2*one)))
        call must(toda_stepper_measure(stepper, toda_measurement( &
                                       quantity=TODA_QUANTITY_TEMPERATURE, start=10), error))
        call must(toda_stepper_advance(stepper, 5000d0, 0.02d0, error=error))
        call must(toda_statistics_new(table, error))
        call must(toda_stepper_collect(stepper, first, table, error))
        call must(toda_statistics_get(table, first, mean, spread, too_short, error))
        call toda_statistics_free(table)
        call expect_near(mean, [1.5d0], min(4*spread(1), 0.15d0), "the temperature")
        call must(toda_stepper_heat(stepper, heat, error))
        call must(toda_lattice_energy(lattice, energy, error))
        ! The steps do a little work of their own.
        call expect_near(heat, [energy - 0.5d0], 0.15d0, "the heat")
    end subroutine

    subroutine test_an_ensemble_is_observed_and_resumed()
        type(c_ptr) :: members(2), ensemble, checkpoint
        type(toda_method), pointer :: method
        type(toda_ensemble_observer) :: observer
        character(kind=c_char), allocatable, target :: bytes(:)
        integer(c_size_t) :: length
        call start(oscillator)
        members(1) = lattice
        call must(toda_lattice_clone(members(2), lattice, error))
        call must(toda_lattice_add_kick(members(2), one, 2d0, error))
        call must(toda_method_find(method, "sb3a", error))
        call must(toda_ensemble_new(ensemble, members, 2_c_size_t, method, error=error))
        observer = toda_ensemble_observer(observe=c_funloc(note_members), interval=1)
        call must(toda_ensemble_advance_observed(ensemble, 1d0, 1d-3, observer, error))

        call must(toda_checkpoint_encode_ensemble(ensemble, c_null_ptr, length, c_null_ptr, first, &
                                                  error))
        allocate (bytes(length))
        call must(toda_checkpoint_encode_ensemble(ensemble, c_loc(bytes), length, c_null_ptr, &
                                                  first, error))
        call toda_ensemble_free(ensemble)
        call toda_lattice_free(members(2))
        call must(toda_checkpoint_parse(checkpoint, c_loc(bytes), length, error))
        call must(toda_checkpoint_restore_ensemble(ensemble, checkpoint, first, first, error=error))
        observer%flags = TODA_OBSERVER_SKIP_START
        call must(toda_ensemble_advance_observed(ensemble, 2d0, 1d-3, observer, error))
        call toda_ensemble_free(ensemble)
        call toda_checkpoint_free(checkpoint)
        call expect_near(member_momenta(2, :3), 3*cos([0d0, 2d0, 4d0]), 1d-11, "the members")
    end subroutine

    subroutine test_the_tangent_matrix()
        type(toda_method), pointer :: method
        real(c_double) :: matrix(2, 2)
        call start(oscillator)
        call must(toda_method_tangent_named(method, "matrix-sb3a", error))
        call must(toda_stepper_new(stepper, lattice, method, error=error))
        call must(toda_stepper_advance(stepper, 1d0, 1d-3, error=error))
        call must(toda_tangent_matrix(stepper, matrix, error))
        matrix = transpose(matrix) ! C stores it by rows
        call expect_near(matrix(1, :), [cos(2d0), sin(2d0)/2], 1d-11, "the tangent matrix")
        call toda_stepper_free(stepper)
        stepper = c_null_ptr
        call toda_method_free(method)
    end subroutine

    subroutine test_a_method_with_parameters()
        character(6), target, save :: name = "probe"//c_null_char
        real(c_double), target :: parameters(1) = 7, mass(1) = 4
        real(c_double), pointer :: values(:)
        type(toda_chain) :: chain
        integer(c_size_t) :: count
        type(c_ptr) :: address
        chain = oscillator
        chain%masses = c_loc(mass)
        call start(chain)
        call must(toda_stepper_new(stepper, lattice, toda_method( &
                                   name=c_loc(name), order=1, flags=TODA_METHOD_NEEDS_Q, &
                                   advance=c_funloc(probe), create=c_funloc(keep_options), &
                                   storage=toda_storage(history_values=5), parameter_count=1), &
                                   toda_stepper_options(parameters=c_loc(parameters), &
                                                        parameter_count=1), error))
        call must(toda_stepper_step(stepper, 2d0, error))
        address = toda_stepper_values(stepper, count)
        call c_f_pointer(address, values, [count])
        call expect_near(values, [7d0, 2d0, 0.5d0, 0.25d0, -1d0], 1d-15, "the frame")
    end subroutine

    subroutine test_the_ring_follows_the_cnoidal_wave()
        integer(c_size_t), parameter :: n = 6
        type(c_ptr) :: ring
        real(c_double) :: solved(n), wave(n), actions(n - 1)
        integer(c_int) :: status
        call start(toda_chain(ends=TODA_ENDS_PERIODIC, particles=n))
        call must(toda_lattice_set_cnoidal(lattice, single, 0.8d0, 0d0, error))
        call must(toda_lattice_actions(lattice, n - 1, actions, error))
        if (count(actions > 1d-12) /= 1) error stop "a cnoidal wave has one action"
        status = toda_ring_new(ring, lattice, error=error)
        if (status == TODA_ERROR_UNSUPPORTED) then
            if (index(toda_message(error), "MPFR") == 0) error stop toda_message(error)
            print *, "skipped the ring: ", toda_message(error)
            return
        end if
        call must(status)
        call must(toda_ring_solve(ring, 30d0, TODA_VIEW_STRAIN, one, n, solved, error=error))
        call toda_ring_free(ring)
        call must(toda_lattice_set_cnoidal(lattice, single, 0.8d0, 30d0, error))
        call must(toda_lattice_get(lattice, TODA_VIEW_STRAIN, one, n, wave, error=error))
        call expect_near(solved, wave, 1d-12, "the ring")
    end subroutine

    subroutine test_an_array_is_written_and_read()
        character(*), parameter :: path = "fortran-study.npy"
        character(9), target :: columns = "q,v,mass"//c_null_char
        type(toda_chain) :: chain
        type(c_ptr) :: npy, table
        integer :: unit
        call must(toda_npy_new(npy, path, toda_npy_options(shape=[3, 0, 0]), error))
        call must(toda_npy_write(npy, 2_c_size_t, reshape([0d0, 1d0, 2d0, 0d0, 3d0, 4d0], [3, 2]), &
                                 error))
        call must(toda_npy_flush(npy, error))
        call toda_npy_free(npy)
        call must(toda_csv_open_with(table, path, toda_csv_options(columns=c_loc(columns)), error))
        open (newunit=unit, file=path)
        close (unit, status="delete")

        chain = toda_chain(ends=TODA_ENDS_FREE, particles=2)
        if (toda_csv_warning(table, chain, first, error%message) /= 1) error stop "no warning"
        if (index(toda_message(error), "mass is ignored") == 0) error stop toda_message(error)
        call must(toda_csv_chain(table, chain, error))
        call start(chain)
        call must(toda_csv_apply(table, lattice, error))
        call toda_csv_free(table)
        call expect_near([momentum_of(lattice)], [14d0], 0d0, "velocities times masses")
    end subroutine
end program
