! A user's program for the module that release 0.1.0 generates from models/searched.json. It prints
! the predictions for points.csv, which it reads from standard input, and checks every other entry
! point against them.
program generated
    use, intrinsic :: iso_fortran_env, only: int8, int16, int64, real64
    use gas_mod, only: gas_inputs, gas_outputs, gas_eval, gas_eval_batch, gas_eval_arrays, &
        gas_jacobian, gas_jacobian_batch, gas_hessian, gas_in_domain, gas_selftest
    implicit none
    integer, parameter :: n = 7, d = gas_inputs, q = gas_outputs
    real(real64), parameter :: step = 1e-5_real64
    real(real64) :: x(d, n), y(q, n), batch(q, n), slopes(d, q, n), rate(n), level(n)
    real(real64) :: flat(q * n), value(q), dydx(d, q), d2ydx2(d, d, q), moved(d)
    real(real64) :: above(q), below(q), slope_above(d, q), slope_below(d, q)
    integer :: k, i

    if (gas_selftest() /= 0) error stop "selftest"
    read (*, *)
    print "(a)", "rate,level"
    do k = 1, n
        read (*, *) x(:, k)
        y(:, k) = evaluated(x(:, k))
        print "(es25.17e3, ',', es25.17e3)", y(:, k)
        if (gas_in_domain(x(:, k)) .neqv. k <= n - 2) error stop "in_domain"
    end do

    ! The count is an integer of any kind, and the arguments may be given by name.
    call gas_eval_batch(n, x, batch)
    call expect([batch], [y], 1e-11_real64)
    batch = 0
    call gas_eval_batch(count=int(n, int64), x=x, y=batch)
    call expect([batch], [y], 1e-11_real64)
    batch = 0
    call gas_jacobian_batch(int(n, int16), x, batch, slopes)
    call expect([batch], [y], 1e-11_real64)
    call gas_eval_arrays(int(n, int8), x(1, :), x(2, :), rate, level)
    call expect([rate, level], [y(1, :), y(2, :)], 1e-11_real64)

    ! A solver may keep its points in an array of another rank, or start within an array.
    call gas_eval_batch(n, [x], flat)
    call expect(flat, [y], 1e-11_real64)
    call gas_eval_batch(2, x(1, 3), flat(1))
    call expect(flat(:2 * q), [y(:, 3:4)], 1e-11_real64)

    ! Central differences check the derivatives, and so the order of their indices.
    call gas_hessian(x(:, 2), value, dydx, d2ydx2)
    call expect([value, dydx], [y(:, 2), slopes(:, :, 2)], 1e-11_real64)
    do i = 1, d
        moved = x(:, 2)
        moved(i) = x(i, 2) + step
        call gas_jacobian(moved, above, slope_above)
        moved(i) = x(i, 2) - step
        call gas_jacobian(moved, below, slope_below)
        call expect((above - below) / (2 * step), dydx(i, :), 1e-5_real64)
        call expect([(slope_above - slope_below) / (2 * step)], [d2ydx2(:, i, :)], 1e-5_real64)
    end do

contains

    ! The generated procedures can be called from pure ones.
    pure function evaluated(point) result(outputs)
        real(real64), intent(in) :: point(d)
        real(real64) :: outputs(q)
        call gas_eval(point, outputs)
    end function

    subroutine expect(found, wanted, tolerance)
        real(real64), intent(in) :: found(:), wanted(:), tolerance
        if (all(abs(found - wanted) <= tolerance * (1 + abs(wanted)))) return
        print *, found, "should be", wanted
        error stop
    end subroutine
end program
