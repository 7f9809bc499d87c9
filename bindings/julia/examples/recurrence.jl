# The recurrence of Fermi, Pasta, Ulam and Tsingou: the first mode gets its energy back.
using Toda

result = solve(potential=:alpha, alpha=0.25, ends=:fixed, particles=31, data=:mode,
               method=:sv2symp, dt=sqrt(1 / 8), time=12000, observe="modes:4", every=4)
periods = result["t"] * sin(pi / 64) / pi
share = result["modes"][:, 1] / result["modes"][1, 1]
best, at = findmax(share .* (periods .> 100))
println("Mode 1 regains ", round(Int, 100best), "% of its energy at ", round(Int, periods[at]),
        " periods.")
