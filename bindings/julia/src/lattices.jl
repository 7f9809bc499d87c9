# A chain's state, and stepping it.

"""
    Lattice(; keywords...)

A chain with its state and its clock. The keywords are those of [`solve`](@ref) for the chain and
the data. Without `data` it is at rest. One task at a time may change it.
"""
struct Lattice
    handle::Handle
end

make_lattice(make) = Lattice(Handle(make, ABI.toda_lattice_free))

"Calls `body`, and logs what it has left in the lattice's list of warnings."
watching(body, lattice::Lattice) =
    GC.@preserve lattice with_warnings(body, ABI.toda_lattice_warnings(lattice.handle))

function Lattice(; @nospecialize(keywords...))
    with_study(keywords) do study
        lattice = hosting(study, nothing) do
            make_lattice(made -> call(ABI.toda_study_lattice, study, 0, made))
        end
        call(ABI.toda_study_check, study)
        watching(Returns(lattice), lattice)
    end
end

Base.copy(lattice::Lattice) =
    make_lattice(made -> call(ABI.toda_lattice_clone, made, lattice.handle))
Base.time(lattice::Lattice) = ABI.toda_lattice_time(lattice.handle)
Base.show(io::IO, lattice::Lattice) =
    print(io, "Lattice(sites ", indices(lattice), ", time ", time(lattice), ")")

"A finite chain's particles, or the sites of the infinite lattice that are not background."
function indices(lattice::Lattice)
    first, count = Ref{Int64}(), Ref{Csize_t}()
    ABI.toda_lattice_range(lattice.handle, first, count)
    range(first[]; length = Int(count[]))
end

"Copies of the two variables of a view, which is `:qp`, `:strain`, `:ab` or `:deviation`."
function state(lattice::Lattice, view = :qp; sites::AbstractUnitRange = indices(lattice))
    x, y = zeros(length(sites)), zeros(length(sites))
    call(ABI.toda_lattice_get, lattice.handle, choose(ABI.toda_view, view), first(sites),
         length(sites), x, y)
    x, y
end

"Writes the two variables of a view, from the site `first` on."
function setstate!(lattice::Lattice, x, y, view = :qp; first = Base.first(indices(lattice)))
    length(x) == length(y) || throw(DimensionMismatch("x and y need the same length"))
    call(ABI.toda_lattice_set, lattice.handle, choose(ABI.toda_view, view), first, length(x),
         Vector{Float64}(x), Vector{Float64}(y))
    lattice
end

"The total energy."
function energy(lattice::Lattice)
    value = Ref{Cdouble}()
    call(ABI.toda_lattice_energy, lattice.handle, value)
    value[]
end

"""
    Stepper(lattice, method; keywords...)

A method bound to a lattice. It is a built-in one's name or an [`Integrator`](@ref). The keywords
are `tol`, `fixed_step`, `compensated` and `kernel`.
"""
struct Stepper
    handle::Handle
    lattice::Lattice
    method::Union{Text, Integrator}
end

function Stepper(lattice::Lattice, method; @nospecialize(keywords...))
    handle = with_method(method, keywords) do table, options
        Handle(made -> call(ABI.toda_stepper_new, made, lattice.handle, table, options),
               ABI.toda_stepper_free)
    end
    Stepper(handle, lattice, method)
end

Base.show(io::IO, stepper::Stepper) =
    print(io, "Stepper(", stepper.lattice, ", ", stepper.method, ")")

function drive(f::F, stepper::Stepper, arguments::Vararg{Any, N}) where {F, N}
    GC.@preserve stepper watching(stepper.lattice) do
        call(f, stepper.handle, arguments..., polling_observer())
    end
end

"Goes to exactly `time` in steps of `dt`. For an adaptive method that is a bound, and 0 is none."
advance!(stepper::Stepper, time, dt = 0) = drive(ABI.toda_stepper_advance, stepper, time, dt)

"""
    step!(stepper, dt, count=1)
    step!(stepper, q, p, dt, count=1)

Takes `count` steps. Your own arrays `q` and `p` of a finite chain are stepped in place. They may be
edited between calls, and while they are not, the bits are those of one unbroken run.
"""
step!(stepper::Stepper, dt::Real, count::Integer = 1) =
    drive(ABI.toda_stepper_run, stepper, dt, count)

function step!(stepper::Stepper, q::StridedVector{Float64}, p::StridedVector{Float64}, dt::Real,
               count::Integer = 1)
    particles = length(indices(stepper.lattice))
    length(q) == length(p) == particles ||
        throw(DimensionMismatch("q and p need the $particles particles of a finite chain"))
    stride(q, 1) == stride(p, 1) == 1 || throw(ArgumentError("q and p must be contiguous"))
    drive(ABI.toda_stepper_run_arrays_observed, stepper, q, p, dt, count)
end
