program call_curve
    use curve_mod
    print '(f5.3)', curve(0.5d0)
end program
