# Run in the folder that holds points.txt.
set terminal pngcairo size 900,560 font ",11"
set output "error-time.png"
set title "double at T = 1000, on one core"
set xlabel "run time (s)"
set ylabel "largest error in a and b"
set logscale xy
set format y "10^{%T}"
set grid
set key outside right
set arrow from graph 0, first 1e-12 to graph 1, first 1e-12 nohead dashtype 2
colours = "#0b4f9c #2a86d4 #17a08c #6a4fb3 #d95f02 #b2182b #555555"
plot for [i=0:6] "points.txt" index i using 1:2 with linespoints \
    linewidth 2 linecolor rgb word(colours, i + 1) pointtype (i < 4 ? 7 : 4) \
    title columnheader(1)
