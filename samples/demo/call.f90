! Calls the surrogate from Fortran on the table at standard input, and prints its error and speed.
program call_surrogate
    use, intrinsic :: iso_fortran_env, only: real64
    use electrons_mod
    implicit none
    integer, parameter :: most_rows = 4096, repeats = 100
    real(real64), save :: x(2, most_rows), exact(most_rows), y(1, most_rows), pressure(most_rows)
    real(real64) :: start, middle, finish, worst
    integer :: n, status, round

    read (*, *) ! the header
    n = 0
    do while (n < most_rows)
        read (*, *, iostat=status) x(:, n + 1), exact(n + 1)
        if (status /= 0) exit
        if (electrons_in_domain(x(:, n + 1))) n = n + 1
    end do
    if (n == 0) error stop "no row lies in the model's box"
    if (electrons_selftest() /= 0) error stop "the self-test failed"

    call cpu_time(start)
    do round = 1, repeats
        pressure(:n) = electrons(x(1, :n), x(2, :n)) ! elemental: density, temperature
    end do
    call cpu_time(middle)
    do round = 1, repeats
        call electrons_eval_batch(n, x, y)
    end do
    call cpu_time(finish)

    worst = max(maxval(abs(pressure(:n)/exact(:n) - 1)), maxval(abs(y(1, :n)/exact(:n) - 1)))
    print '(a, es7.1, a, i0, a, i0, a, i0, a)', "Fortran: largest relative error ", worst, " on ", n, &
        " new points; ", nint(1e9_real64*(middle - start)/repeats/n), " ns a call, ", &
        nint(1e9_real64*(finish - middle)/repeats/n), " ns in a batch"
    if (.not. worst < 1e-3_real64) error stop "the surrogate is too far from the table"
end program
