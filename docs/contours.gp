# Draws contours.svg: run `gnuplot contours.gp` in this folder.
if (!exists("png")) {
    set terminal svg size 900,480 font "sans,14" background "white"
    set output "contours.svg"
}
right = "#0072b2"; left = "#d55e00"
unset border; unset tics; unset key
set size ratio -1
set samples 80
set xrange [-1.25:1.25]; set yrange [-1.12:1.12]

# The straight line from (y0, a0) to (y1, a1), where z = -exp(-y - i a), and its conjugate.
z(row, y0, a0, y1, a1) = -exp(-y0 - {0,1} * a0 - row / 79.0 * (y1 - y0 + {0,1} * (a1 - a0)))
piece(ends, colour) = sprintf("for [s=-1:1:2] '+' using (real(z($0, %s))):(s * imag(z($0, %s))) \
                             with lines lw 3 lc rgb '%s', ", ends, ends, colour)
circle = "'+' using (cos(2 * pi * $0 / 79)):(sin(2 * pi * $0 / 79)) with lines lc rgb 'gray50', "
$solitons << END
0.2
-0.3
END
poles = "$solitons using 1:(0) with points pt 7 lc rgb 'black', \
         $solitons using (0.78):(0) with points pt 6 lc rgb 'black'"
set label 1 "1" at 1.05,0
set label 2 "-1" at -1.05,0 right
set label 3 "solitons" at -0.05,-0.13 center
set multiplot layout 1,2

set title "Behind the front: n = t/2"
a = acos(0.5); y = 0.6
set label 4 "z_0" at -1.1 * cos(a),1.1 * sin(a) center
set label 5 "R^+ E / T_r^2" at 0.35,0.68 center textcolor rgb right
set label 6 "R^- / (E T_l^2)" at -0.48,0.36 left textcolor rgb left
eval "plot " . circle . piece("0, a, y, a + y", right) . piece("y, a + y, y, pi", right) \
     . piece("0, a, y, a - y", left) . piece("y, a - y, y, 0", left) . poles

set title "At the front and ahead of it: n ≥ t"
unset label 4; unset label 6
set label 5 "R^+ E" at 0.25,0.66
c = 0.08
eval "plot " . circle . piece("c, 0, y, 1.8 * (y - c)", right) \
     . piece("y, 1.8 * (y - c), y, pi", right) . poles
unset multiplot
