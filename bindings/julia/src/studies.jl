# A whole study in one call, and its table.

"""
A study's table, as a dictionary of the command's columns in their order.

A quantity's name gives all its values. In a series, `result["modes"]` has a row for each sample and
a column for each mode, and `result["modes_error"]` has their errors if they are means.

`record` says how it was made, and `summary` has the `title`, the count of `failures`, the final
`time`, the `event_time` and a reference's `estimate`. A number that does not apply is NaN.
"""
struct Result <: AbstractDict{String, Array}
    columns::Vector{Pair{String, Array}}
    quantities::Dict{String, Vector{Pair{Int64, Int}}}  # each index, with its column
    record::Dict{String, String}
    summary::NamedTuple
end

function Result(study::Handle)
    summary = unsafe_load(ABI.toda_study_summary(study))
    shape = (Int(summary.columns), Int(ABI.toda_study_rows(study)))
    table = shape[2] == 0 ? zeros(shape) : unsafe_wrap(Array, ABI.toda_study_values(study), shape)
    words = [unsafe_string(word.name) for word in listed(i -> ABI.toda_study_word(study, i))]
    lines = split.(listed(i -> ABI.toda_study_record(study, i), unsafe_string), '='; limit = 2)
    result = Result([], Dict(), Dict(name => value for (name, value) in lines),
                    (; title = unsafe_string(summary.title), failures = Int(summary.failures),
                     summary.time, summary.event_time, summary.estimate))
    for (place, column) in enumerate(listed(i -> ABI.toda_study_column(study, i)))
        values = table[place, :]
        push!(result.columns, unsafe_string(column.name) =>
              (column.kind == ABI.TODA_COLUMN_INTEGER ? Int64.(values) :
               column.kind == ABI.TODA_COLUMN_WORD ? words[Int.(values) .+ 1] : values))
        isempty(unsafe_string(column.axis)) && continue
        ending = column.kind == ABI.TODA_COLUMN_ERROR ? "_error" : ""
        push!(get!(result.quantities, unsafe_string(column.quantity) * ending, []),
              column.index => place)
    end
    result
end

Base.length(result::Result) = length(result.columns)
Base.iterate(result::Result, place...) = iterate(result.columns, place...)

function Base.get(result::Result, name, default)
    place = findfirst(column -> column.first == string(name), result.columns)
    isnothing(place) || return result.columns[place].second
    parts = get(result.quantities, string(name), nothing)
    isnothing(parts) ? default : stack(result.columns[place].second for (_, place) in parts)
end

"The sites, bonds or modes to which the columns of `result[quantity]` belong."
indices(result::Result, quantity) = first.(result.quantities[string(quantity)])

"""
    solve([lattice]; progress=nothing, keywords...)

Runs a study as `toda solve` does, with a keyword for each flag, and gives a [`Result`](@ref).

    result = solve(potential=:beta, beta=1, ends=:fixed, particles=32, data=:mode,
                   method=:sb3a, dt=0.1, time=1000, observe=["energy", "modes:4"], every=10)

A value is the flag's text, a number, a vector, `true` for a switch, a range of sites, or tuples for
baths, drives and solitons. `let_`, `scan`, `data` and `coefficients` take named tuples, and
`method` an [`Integrator`](@ref). A `lattice` gives the chain, and the data unless `data` does.
`progress` is a function of the fraction that is done.
"""
function solve(lattice::Union{Lattice, Nothing} = nothing; method = nothing, progress = nothing,
               @nospecialize(keywords...))
    GC.@preserve method with_study(keywords) do study
        isnothing(lattice) || call(ABI.toda_study_set_lattice, study, lattice.handle)
        if method isa Integrator
            call(ABI.toda_study_add_method, study, table_of(method))
            isnothing(get(keywords, :resume, nothing)) &&
                call(ABI.toda_study_set, study, "method", method.name)
            # On a thread of the library's, it could wait for ever to collect garbage.
            call(ABI.toda_study_set, study, "threads", "1")
        elseif !isnothing(method)
            call(ABI.toda_study_set, study, "method", word(method))
        end
        hosting(() -> call(ABI.toda_study_run, study), study, progress)
        Result(study)
    end
end
