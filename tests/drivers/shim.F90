! Offers the generated module m_mod to driver.c, so that Fortran's interface is what gets called.
! XS and YS list the columns of xs and ys.
module shim
    use, intrinsic :: iso_c_binding
    use m_mod
    implicit none
    integer, parameter :: wp = KIND_OF_REAL, d = m_inputs, q = m_outputs
contains
    pure subroutine shim_eval(x, y) bind(c)
        real(wp), intent(in) :: x(d)
        real(wp), intent(out) :: y(q)
        call m_eval(x, y)
    end subroutine

    pure subroutine shim_eval_batch(count, x, y) bind(c)
        integer(c_size_t), value :: count
        real(wp), intent(in) :: x(d, count)
        real(wp), intent(out) :: y(q, count)
        call m_eval_batch(int(count), x, y)
    end subroutine

    subroutine shim_eval_arrays(count, x, y) bind(c)
        integer(c_size_t), value :: count
        type(c_ptr), intent(in) :: x(d), y(q)
        real(wp) :: xs(count, d), ys(count, q)
        real(wp), pointer :: column(:)
        integer :: i
        do i = 1, d
            call c_f_pointer(x(i), column, [count])
            xs(:, i) = column
        end do
        call m_eval_arrays(count, XS, YS)
        do i = 1, q
            call c_f_pointer(y(i), column, [count])
            column = ys(:, i)
        end do
    end subroutine

#if ORDER >= 1
    pure subroutine shim_jacobian(x, y, dydx) bind(c)
        real(wp), intent(in) :: x(d)
        real(wp), intent(out) :: y(q), dydx(d, q)
        call m_jacobian(x, y, dydx)
    end subroutine

    pure subroutine shim_jacobian_batch(count, x, y, dydx) bind(c)
        integer(c_size_t), value :: count
        real(wp), intent(in) :: x(d, count)
        real(wp), intent(out) :: y(q, count), dydx(d, q, count)
        call m_jacobian_batch(count, x, y, dydx)
    end subroutine
#endif

#if ORDER >= 2
    pure subroutine shim_hessian(x, y, dydx, d2ydx2) bind(c)
        real(wp), intent(in) :: x(d)
        real(wp), intent(out) :: y(q), dydx(d, q), d2ydx2(d, d, q)
        call m_hessian(x, y, dydx, d2ydx2)
    end subroutine
#endif

    pure integer(c_int) function shim_in_domain(x) bind(c)
        real(wp), intent(in) :: x(d)
        shim_in_domain = merge(1, 0, m_in_domain(x))
    end function

    pure integer(c_int) function shim_selftest() bind(c)
        shim_selftest = m_selftest()
    end function
end module
