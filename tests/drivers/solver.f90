! Uses two generated modules as Fortran solvers do. Both have 3 inputs on [-1, 1]; pair has 2
! outputs and Hessians, and lone has 1. Stops with the name of the first check that fails.
program solver
    use, intrinsic :: iso_fortran_env, only: int8, int16, int32, int64, real64
    use lone_mod
    use pair_mod
    implicit none
    integer, parameter :: wp = real64, d = pair_inputs, q = pair_outputs, n = 7
    real(wp), parameter :: untouched = 12345
    real(wp) :: x(d, n), y(q, n), dydx(d, q, n)
    integer :: k

    x = reshape([(0.9_wp * sin(1.7_wp * k), k = 1, d * n)], [d, n])
    do concurrent (k = 1:n)
        call pair_jacobian(x(:, k), y(:, k), dydx(:, :, k))
    end do
    call check(pair_selftest() == 0 .and. lone_selftest() == 0, "self-tests")
    call check(pair_in_domain(x(:, 1)) .and. .not. pair_in_domain(x(:, 1) + 2), "in_domain")
    call derivatives_match_differences()
    call any_integer_counts()
    call sections()
    call other_ranks()
    call elemental_function()
    print "(a)", "passed"
contains
    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) return
        print "(a)", what
        error stop 1
    end subroutine

    elemental logical function near(a, b)
        real(wp), intent(in) :: a, b
        near = abs(a - b) < 1e-13_wp
    end function

    subroutine derivatives_match_differences()
        real(wp), parameter :: h = 1e-5_wp
        real(wp) :: step(d), above(q), below(q), slope_above(d, q), slope_below(d, q), bend(d, d, q)
        integer :: i
        call pair_hessian(x(:, 1), above, slope_above, bend)
        do i = 1, d
            step = 0
            step(i) = h
            call pair_jacobian(x(:, 1) + step, above, slope_above)
            call pair_jacobian(x(:, 1) - step, below, slope_below)
            call check(all(abs((above - below) / (2 * h) - dydx(i, :, 1)) < 1e-6_wp), "dydx(i, q)")
            call check(all(abs((slope_above - slope_below) / (2 * h) - bend(:, i, :)) < 1e-5_wp), &
                       "d2ydx2(i, j, q)")
        end do
        call check(abs(dydx(1, 2, 1) - dydx(2, 1, 1)) > 1e-3_wp, "an asymmetric Jacobian")
    end subroutine

    subroutine any_integer_counts()
        real(wp) :: found(q, n, 6)
        found = untouched
        call pair_eval_batch(int(n, int16), x, found(:, :, 1))
        call pair_eval_batch(int(n, int32), x, found(:, :, 2))
        call pair_eval_batch(size(x, 2, int64), x, found(:, :, 3))
        call pair_eval_batch(int(n, int8), x, found(:, :, 4))
        call pair_eval_batch(0, x, found(:, :, 5))
        call pair_eval_batch(-1, x, found(:, :, 6))
        call check(all(near(found(:, :, :4), spread(y, 3, 4))), "each kind of count")
        call check(all(near(found(:, :, 5:), untouched)), "no points")
    end subroutine

    subroutine sections()
        real(wp) :: state(2 * d, 2 * n), found(q + 1, n), slopes(d + 1, q, n)
        state = untouched
        state(::2, 2 * n:1:-2) = x
        found = untouched
        slopes = untouched
        call pair_jacobian_batch(n, state(::2, 2 * n:1:-2), found(2:, :), slopes(:d, :, :))
        call check(all(near(found(2:, :), y)) .and. all(near(slopes(:d, :, :), dydx)), "sections")
        call check(all(near(found(1, :), untouched)), "the gaps in sections")
        found = untouched
        call pair_eval_arrays(n, x(1, :), x(2, :), x(3, :), found(3, :), found(1, :))
        call check(all(near(found(3:1:-2, :), y)), "rows as arrays")
    end subroutine

    subroutine other_ranks()
        real(wp) :: grid(d, 2, 3), on_grid(q, 2, 3), slopes(d, q, 2, 3), plain(2, 3), apart(2, 3)
        real(wp) :: found(q, n), flat(d * q * n), columns(n, d), results(n, q)
        grid = reshape(x, shape(grid))
        call pair_jacobian_batch(6, grid, on_grid, slopes)
        call check(all(near([on_grid], [y(:, :6)])), "values on a grid")
        call check(all(near([slopes], [dydx(:, :, :6)])), "slopes on a grid")
        call lone_eval_batch(6, grid, plain)
        call lone_eval_arrays(6, grid(1, :, :), grid(2, :, :), grid(3, :, :), apart)
        call check(all(near(plain, lone(grid(1, :, :), grid(2, :, :), grid(3, :, :)))) .and. &
                   all(near(apart, plain)), "one output on a grid")
        call pair_jacobian_batch(n, [x], found, flat)
        call check(all(near(flat, [dydx])), "flat arrays")
        found = untouched
        call pair_jacobian_batch(3, x(1, 4), found(1, 2), flat(1))
        call check(all(near(found(:, 2:4), y(:, 4:6))) .and. all(near(found(:, 5:), untouched)) &
                   .and. all(near(flat(:3 * d * q), [dydx(:, :, 4:6)])), "first elements")
        columns = transpose(x)
        call pair_eval_arrays(n, columns(1, 1), columns(1, 2), columns(1, 3), results(1, 1), &
                              results(1, 2))
        call check(all(near(transpose(results), y)), "first elements of columns")
    end subroutine

    subroutine elemental_function()
        real(wp) :: batch(n), each(n)
        call lone_eval_batch(n, x, batch)
        call check(all(near(lone(x(1, :), x(2, :), x(3, :)), batch)), "elemental on arrays")
        do concurrent (k = 1:n)
            each(k) = lone(x(1, k), x(2, k), x(3, k))
        end do
        call check(all(near(each, batch)) .and. .not. near(batch(1), y(1, 1)), "do concurrent")
    end subroutine
end program
