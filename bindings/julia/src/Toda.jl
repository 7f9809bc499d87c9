"""
The Toda lattice and other FPUT chains, by libtoda: whole studies, fast steppers, true solutions and
a benchmark. Start with [`solve`](@ref).
"""
module Toda

export Integrator, Lattice, Reference, Stepper, TodaError, advance!, benchmark, check, drift!,
    energy, force!, indices, kick!, rhs!, score, setstate!, solve, sorted_error, sorted_norm, state,
    step!

include("abi.jl")
include("calls.jl")
include("keywords.jl")
include("methods.jl")
include("lattices.jl")
include("studies.jl")
include("scoring.jl")

end
