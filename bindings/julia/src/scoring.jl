# Testing a method's claims, and scoring it in Bilman and Trogdon's benchmark.

"The 2-norm of the largest `fraction` of the entries of `x`."
function sorted_norm(x, fraction = 0.1)
    norm = Ref{Cdouble}()
    call(ABI.toda_sorted_norm, Vector{Float64}(x), length(x), fraction, norm)
    norm[]
end

"The sorted norm of `x - truth`, divided by that of `background .- truth`."
function sorted_error(x, truth, fraction = 0.1; background = 0)
    length(x) == length(truth) || throw(DimensionMismatch("x and truth need the same length"))
    relative = Ref{Cdouble}()
    call(ABI.toda_sorted_error, Vector{Float64}(x), Vector{Float64}(truth), length(x), background,
         fraction, C_NULL, relative)
    relative[]
end

"""
    check(method; keywords...)

Tests a method's claims, and tries it for common faults. Each finding has a `name`, a `text`, a
`figure` and a `verdict`, which is `:pass`, `:fail`, `:not_claimed` or `:not_applicable`. The
keywords are those of [`Stepper`](@ref).
"""
function check(method; @nospecialize(keywords...))
    report = with_method(method, keywords) do table, options
        Handle(made -> call(ABI.toda_check_new, made, table, options), ABI.toda_check_free)
    end
    GC.@preserve report map(listed(i -> ABI.toda_check_at(report, i))) do finding
        (; name = unsafe_string(finding.name), text = unsafe_string(finding.text), finding.figure,
         verdict = Symbol(replace(name_of(ABI.toda_verdict, finding.verdict), "-" => "_")))
    end
end

"""
    Reference(data, time; regions=(), convention=:stated, solver=:auto, tol=0, threads=1)

The true solution from the lattice `data` at `time`, against which any number of runs can be scored.
With more than one thread, Ctrl-C waits until it is made.
"""
struct Reference
    handle::Handle
    data::Lattice
    time::Float64
end

function Reference(data::Lattice, time; regions = (), convention = :stated, solver = :auto, tol = 0,
                   threads = 1)
    options = ABI.toda_reference_options(;
        convention = choose(ABI.toda_convention, convention), tolerance = tol, threads,
        solver = choose(ABI.toda_solver, solver),
        regions = reduce(|, (1 << choose(ABI.toda_region, each) for each in regions); init = 0),
        progress = threads == 1 ? @cfunction(poll, Cint, (Cdouble, Ptr{Cvoid})) : C_NULL)
    handle = watching(data) do
        Handle(made -> call(ABI.toda_reference_new, made, data.handle, time, Ref(options)),
               ABI.toda_reference_free)
    end
    Reference(handle, copy(data), time)
end

"""
    score(reference, lattice)
    score(reference, method, dt; keywords...)

The errors of a lattice at the reference's time, or of a run from its data, by region and variable:
`score(...)[:dispersive, :a].error`. An error is relative unless it is `absolute`, and has no digit
to trust if it is `unresolved`.
"""
function score(reference::Reference, lattice::Lattice)
    filled = Ref(ABI.toda_score())
    call(ABI.toda_reference_score, reference.handle, lattice.handle, filled)
    Dict((Symbol(replace(name, "-" => "_")), variable) =>
             (; cell.error, cell.uncertainty, absolute = cell.absolute != 0,
              unresolved = cell.unresolved != 0)
         for (name, region) in ABI.toda_region if isodd(filled[].regions >> region)
         for (variable, cell) in zip((:a, :b), filled[].by_region[2region + 1:2region + 2]))
end

function score(reference::Reference, method, dt; keywords...)
    lattice = copy(reference.data)
    advance!(Stepper(lattice, method; keywords...), reference.time, dt)
    score(reference, lattice)
end

"Makes a [`Reference`](@ref) with the keywords, and gives the [`score`](@ref) of one run."
benchmark(data::Lattice, method, time, dt; keywords...) =
    score(Reference(data, time; keywords...), method, dt)
