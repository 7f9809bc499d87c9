# Carries errors, warnings, interrupts and ownership across the border with C.

"A failure of the library. `kind` is such as `:option`, `:argument`, `:blowup` or `:io`."
struct TodaError <: Exception
    kind::Symbol
    message::String
end

Base.showerror(io::IO, error::TodaError) = print(io, "TodaError: ", error.message)

name_of(enum, value) = enum[findfirst(pair -> pair.second == value, enum)].first

function choose(enum, name)
    place = findfirst(pair -> pair.first == replace(string(name), "_" => "-"), enum)
    isnothing(place) && throw(ArgumentError("$name is not one of $(join(first.(enum), ", "))"))
    enum[place].second
end

"""
Makes a call that can fail. An exception must never unwind through C, so Ctrl-C waits for a poll,
and what a callback has caught is thrown here.
"""
function call(f::F, arguments::Vararg{Any, N}) where {F, N}
    error, caught = zeros(UInt8, sizeof(ABI.toda_error)), Ref{Any}(nothing)
    status = GC.@preserve error task_local_storage(:toda_caught, caught) do
        disable_sigint(() -> f(arguments..., Ptr{ABI.toda_error}(pointer(error))))
    end
    isnothing(caught[]) || throw(caught[])
    status > ABI.TODA_STOPPED && throw(failure(status, error))
    nothing
end

function failure(status, error::Vector{UInt8})
    start = Int(fieldoffset(ABI.toda_error, 2)) + 1
    kind = replace(name_of(ABI.toda_status, status), "error-" => "", "-" => "_")
    TodaError(Symbol(kind), String(error[start:findnext(iszero, error, start) - 1]))
end

"Runs the body of a callback, and tells whether it or an earlier one has thrown."
function fails(body)
    caught = task_local_storage(:toda_caught)::Base.RefValue{Any}
    try
        isnothing(caught[]) && body()
    catch exception
        caught[] = exception
    end
    !isnothing(caught[])
end

"A callback at which Ctrl-C stops the run. It serves as an observer's poll, and to hear progress."
poll(_, _)::Cint = fails(() -> reenable_sigint(Returns(nothing)))

polling_observer() =
    Ref(ABI.toda_observer(poll = @cfunction(poll, Cint, (Ptr{Cvoid}, Ptr{Cvoid}))))

"Logs the warnings that `body` leaves in a list, even if it fails."
function with_warnings(body, list::Ptr{Cvoid})
    try
        body()
    finally
        found = [(unsafe_string(ABI.toda_warning_name(ABI.toda_warnings_kind(list, i - 1))),
                  unsafe_string(ABI.toda_warnings_message(list, i - 1)))
                 for i in 1:ABI.toda_warnings_count(list)]
        ABI.toda_warnings_clear(list)
        for (kind, message) in found
            @warn message _group = Symbol(replace(kind, "-" => "_")) _file = nothing
        end
    end
end

"Owns one of the library's objects. None of them needs another in order to be freed."
mutable struct Handle
    address::Ptr{Cvoid}

    function Handle(make, free)
        made = Ref(C_NULL)
        handle = finalizer(new(C_NULL)) do handle
            free(handle.address)
            handle.address = C_NULL
        end
        try
            make(made)
        finally
            handle.address = made[]
        end
        handle
    end
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.address
Base.deepcopy_internal(::Handle, ::IdDict) =
    throw(ArgumentError("an object of libtoda has no deep copy; a Lattice has copy()"))

"What `at(0)`, `at(1)` and so on point to, up to NULL."
function listed(at, read = unsafe_load)
    [read(item) for item in Iterators.takewhile(!=(C_NULL), at(i) for i in Iterators.countfrom(0))]
end
