! A study gives the names and the bits of the command, whose path is the argument.
program test_solve
    use, intrinsic :: iso_c_binding
    use toda
    implicit none

    character(*), parameter :: options(2, 12) = reshape([character(16) :: &
        "potential", "beta", "scan", "beta=1,2", "ends", "fixed", "particles", "9", &
        "data", "thermal", "temperature", "0.5", "members", "3", "mean", "", "method", "sb3a", &
        "time", "3", "observe", "energy,modes:2", "every", "1"], [2, 12])
    character(*), parameter :: output = "fortran-solve.csv"
    character(4096) :: line
    character(:), allocatable :: command, header
    real(c_double), allocatable :: printed(:, :), column(:)
    type(toda_summary), pointer :: summary
    type(toda_column), pointer :: described
    type(toda_error) :: error
    type(c_ptr) :: study
    integer :: i, unit, status

    call get_command_argument(1, line)
    command = '"'//trim(line)//'" solve --dt 0.1 >'//output
    call must(toda_study_new(study, error))
    do i = 1, size(options, 2)
        call must(toda_study_set(study, options(1, i), options(2, i), error))
        command = command//" --"//options(1, i)//options(2, i)
    end do
    if (toda_study_run(study, error) /= TODA_ERROR_OPTION) error stop "a missing step was accepted"
    call must(toda_study_set_numbers(study, "dt", 1_c_size_t, [0.1d0], error))
    call must(toda_study_run(study, error))
    summary => toda_study_summary(study)
    if (any([summary%columns, toda_study_rows(study)] /= 8)) error stop "the shape is wrong"

    status = 1
    call execute_command_line(command, exitstat=status)
    if (status /= 0) error stop "the command failed"
    allocate (printed(summary%columns, toda_study_rows(study)), column(toda_study_rows(study)))
    open (newunit=unit, file=output, status="old")
    read (unit, "(a)") line
    read (unit, *) printed
    close (unit, status="delete")

    header = ""
    do i = 1, size(printed, 1)
        described => toda_study_column(study, i - 1_c_size_t)
        header = header//","//toda_string(described%name)
        call must(toda_study_read(study, toda_string(described%name), column, error))
        if (any(column /= printed(i, :))) error stop toda_string(described%name)//" differs"
    end do
    if (header(2:) /= line) error stop "the names differ"
    call toda_study_free(study)
    deallocate (command, header, printed, column)

contains

    subroutine must(status)
        integer(c_int), intent(in) :: status
        if (status /= TODA_OK) error stop toda_message(error)
    end subroutine
end program
