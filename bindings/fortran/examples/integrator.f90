! A stepper in Fortran, scored beside rk4 against the inverse-scattering reference.
module heun_method
    use, intrinsic :: iso_c_binding
    use toda
    implicit none
    character(*), parameter, private :: title = "heun"//c_null_char
    character(len(title)), target, private :: name = title

contains

    type(toda_method) function heun()
        heun = toda_method(name=c_loc(name), order=2, variables=TODA_VARIABLES_AB, &
                           advance=c_funloc(advance))
    end function

    integer(c_int) function advance(self, frame, dt, steps, error) bind(c, name="")
        type(c_ptr), value :: self
        type(toda_frame), intent(inout) :: frame
        real(c_double), value :: dt
        integer(c_int64_t), value :: steps
        type(toda_error), intent(inout) :: error
        real(c_double), pointer, contiguous :: x(:), y(:)
        real(c_double), allocatable :: dx(:, :), dy(:, :)
        integer(c_int64_t) :: step

        call toda_frame_state(frame, x, y)
        allocate (dx(size(x), 2), dy(size(y), 2))
        do step = 1, steps
            call toda_frame_rhs(frame, x, y, dx(:, 1), dy(:, 1))
            call toda_frame_rhs(frame, x + dt*dx(:, 1), y + dt*dy(:, 1), dx(:, 2), dy(:, 2))
            x = x + dt/2*(dx(:, 1) + dx(:, 2))
            y = y + dt/2*(dy(:, 1) + dy(:, 2))
        end do
        advance = TODA_OK
    end function
end module

program integrator
    use, intrinsic :: iso_c_binding
    use toda
    use heun_method
    implicit none
    type(c_ptr) :: initial, reference
    type(toda_method), pointer :: rk4
    type(toda_error) :: error

    if (toda_lattice_new_named(initial, "double", error) /= TODA_OK) error stop toda_message(error)
    if (toda_reference_new(reference, initial, 100d0, error=error) /= TODA_OK) &
        error stop toda_message(error)
    if (toda_method_find(rk4, "rk4", error) /= TODA_OK) error stop toda_message(error)

    print '(a8, 4a14)', "method", "soliton a", "soliton b", "dispersive a", "dispersive b"
    call show(heun())
    call show(rk4)

    call toda_reference_free(reference)
    call toda_lattice_free(initial)

contains

    subroutine show(method)
        type(toda_method), intent(in) :: method
        type(toda_score) :: score
        if (toda_reference_run(reference, method, 0.01d0, score=score, error=error) /= TODA_OK) &
            error stop toda_message(error)
        print '(a8, 4es14.3)', toda_string(method%name), score%cells%error
    end subroutine
end program
