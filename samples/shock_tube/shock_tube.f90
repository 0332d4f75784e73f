! Sod's shock tube by finite volumes with HLL fluxes, solved with each of three equations of state.
program shock_tube
  use omp_lib, only: omp_get_max_threads, omp_get_wtime
  use fermi_gas
  use bicubic
  use eos_mod
  implicit none
  integer, parameter :: cells = 2048, batch = 256, exact = 1, tabulated = 2, surrogate = 3
  character(*), parameter :: names(3) = ["exact    ", "table    ", "surrogate"]
  real(dp), parameter :: dx = 1.0_dp/cells, end_time = 0.2_dp, courant = 0.8_dp, bound = 1e-5_dp
  real(dp) :: solution(3, cells, 3), seconds(3), errors(3, 3), start
  integer :: method, side, round

  if (eos_selftest() /= 0) error stop "the surrogate fails its self-test"
  do side = 4, 400 ! the smallest table that is as accurate as the surrogate
    call fill_table(side)
    if (eos_error(tabulated) <= eos_error(surrogate)) exit
  end do

  seconds = huge(seconds)
  do round = 1, 3
    do method = exact, surrogate
      start = omp_get_wtime()
      call solve(method, solution(:, :, method))
      seconds(method) = min(seconds(method), omp_get_wtime() - start)
    end do
  end do

  print '(i0, " cells, ", i0, " thread(s), best of 3")', cells, omp_get_max_threads()
  print '(9x, 4a16)', "seconds", "speed-up", "EOS error", "solution error"
  do method = exact, surrogate
    errors(:, method) = maxval(abs(solution(:, :, method) - solution(:, :, exact)), 2) &
                        /maxval(abs(solution(:, :, exact)), 2)
    print '(a, f16.3, f16.1, 2es16.1)', names(method), seconds(method), &
      seconds(exact)/seconds(method), eos_error(method), maxval(errors(:, method))
  end do
  print '("table: ", i0, " x ", i0, ", ", i0, " bytes")', size(table, 2), size(table, 3), 8*size(table)
  if (.not. all(errors < bound)) error stop "a solution error is above 1e-5"

contains

  subroutine equation_of_state(method, x, guess, y)
    integer, intent(in) :: method
    real(dp), intent(in) :: x(2, batch)
    real(dp), intent(inout) :: guess(2, batch)
    real(dp), intent(out) :: y(2, batch)
    integer :: i

    select case (method)
    case (exact)
      do i = 1, batch
        call exact_state(x(:, i), guess(:, i), y(:, i))
      end do
    case (tabulated)
      call look_up(batch, x, y)
    case (surrogate)
      call eos_eval_batch(batch, x, y)
    end select
  end subroutine

  ! The rms relative error at points that are in neither the table nor the fit.
  real(dp) function eos_error(method)
    integer, intent(in) :: method
    real(dp) :: x(2, batch), guess(2, batch), y(2, batch), truth(2, batch)
    integer :: i

    do i = 1, batch
      x(:, i) = lower*(upper/lower)**modulo(i*sqrt([5.0_dp, 7.0_dp]), 1.0_dp)
    end do
    guess = spread(cold_start, 2, batch)
    call equation_of_state(exact, x, guess, truth)
    call equation_of_state(method, x, guess, y)
    eos_error = sqrt(sum((y/truth - 1)**2)/size(y))
  end function

  ! u holds each cell's mass, momentum and total energy. No wave reaches the ends in time.
  subroutine solve(method, u)
    integer, intent(in) :: method
    real(dp), intent(out) :: u(3, cells)
    real(dp) :: x(2, cells), y(2, cells), guess(2, cells), v(cells), f(3, cells), flux(3, cells)
    real(dp) :: time, dt, fastest, left, right
    integer :: first, i

    u(:, :cells/2) = spread([1.0_dp, 0.0_dp, 2.0_dp], 2, cells/2)
    u(:, cells/2 + 1:) = spread([0.125_dp, 0.0_dp, 0.2_dp], 2, cells/2)
    guess = spread(cold_start, 2, cells)
    time = 0
    do while (time < end_time)
      fastest = 0
      !$omp parallel private(i, left, right)
      !$omp do schedule(static, 1) reduction(max:fastest)
      do first = 1, cells, batch
        do i = first, first + batch - 1
          v(i) = u(2, i)/u(1, i)
          x(:, i) = [u(1, i), u(3, i)/u(1, i) - v(i)**2/2]
        end do
        call equation_of_state(method, x(:, first:), guess(:, first:), y(:, first:))
        do i = first, first + batch - 1
          f(:, i) = [u(2, i), u(2, i)*v(i) + y(1, i), (u(3, i) + y(1, i))*v(i)]
          fastest = max(fastest, abs(v(i)) + y(2, i))
        end do
      end do
      !$omp single
      dt = min(courant*dx/fastest, end_time - time)
      !$omp end single nowait
      !$omp do
      do i = 1, cells - 1 ! the face between cells i and i + 1
        left = min(v(i) - y(2, i), v(i + 1) - y(2, i + 1), 0.0_dp)
        right = max(v(i) + y(2, i), v(i + 1) + y(2, i + 1), 0.0_dp)
        flux(:, i) = (right*f(:, i) - left*f(:, i + 1) + left*right*(u(:, i + 1) - u(:, i))) &
                     *(1/(right - left))
      end do
      !$omp do
      do i = 2, cells - 1
        u(:, i) = u(:, i) - dt/dx*(flux(:, i) - flux(:, i - 1))
      end do
      !$omp end parallel
      time = time + dt
    end do
    if (any(u /= u)) error stop "the solution is not a number"
  end subroutine
end program
