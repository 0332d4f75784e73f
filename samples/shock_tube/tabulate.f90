! Prints the equation of state at evenly scattered points of its box.
program tabulate
  use fermi_gas
  implicit none
  real(dp), parameter :: stride(2) = sqrt([2.0_dp, 3.0_dp])
  real(dp) :: x(2), y(2), guess(2)
  integer :: row

  print '(a)', "density,energy,pressure,sound_speed"
  do row = 1, 2000
    x = lower*(upper/lower)**modulo(row*stride, 1.0_dp)
    guess = cold_start
    call exact_state(x, guess, y)
    print '(*(g0, :, ","))', x, y
  end do
end program
