# Integration methods that are written in Julia.

"""
What a step works on. Its arrays are the library's own, and must not be kept after the step.

- `x` and `y` are the strains and the momenta, or a - 1/2 and b. A step treats all entries alike.
- `history` and `values` are kept between steps, and are zero when `age` is 0.
- `scratch` holds arrays for use within a step.
- An adaptive method sets `error` to the step's largest local error.
"""
mutable struct Frame
    address::Ptr{ABI.toda_frame}
    const x::Vector{Float64}
    const y::Vector{Float64}
    const history::Vector{Vector{Float64}}
    const scratch::Vector{Vector{Float64}}
    const values::Vector{Float64}
    time::Float64
    age::Int
    error::Float64
end

function address_for(frame::Frame, arrays::Vector{Float64}...)
    frame.address == C_NULL && throw(ArgumentError("a frame ends with its step"))
    all(array -> length(array) == length(frame.x), arrays) ||
        throw(DimensionMismatch("the arrays of this frame have $(length(frame.x)) entries"))
    frame.address
end

"The exact flow of the potential energy for the time `h`."
kick!(frame::Frame, h, x = frame.x, y = frame.y) =
    ABI.toda_frame_kick(address_for(frame, x, y), h, x, y)

"The exact flow of the kinetic energy for the time `h`."
drift!(frame::Frame, h, x = frame.x, y = frame.y) =
    ABI.toda_frame_drift(address_for(frame, x, y), h, x, y)

"Sets `force` to dy/dt at `x`."
function force!(force, frame::Frame, x = frame.x)
    ABI.toda_frame_force(address_for(frame, x, force), x, force)
    force
end

"Sets `dx` and `dy` to the time derivative at `x` and `y`."
function rhs!(dx, dy, frame::Frame, x = frame.x, y = frame.y)
    ABI.toda_frame_rhs(address_for(frame, x, y, dx, dy), x, y, dx, dy)
    dx, dy
end

"""
    Integrator(step; name, order, variables=:qp, claims=(), history=0, values=0, scratch=0)

A method whose `step(frame, dt)` changes a [`Frame`](@ref) in place. It serves wherever a built-in
method's name does. `variables` is `:qp` or `:ab`. `claims` may hold `:symplectic` and
`:reversible`, which [`check`](@ref) tests, and `:adaptive` or `:implicit`. The three counts say
what the frame is to have.
"""
mutable struct Integrator
    const step::Any
    const name::String
    table::ABI.toda_method

    function Integrator(step; name, order, variables = :qp, claims = (), history = 0, values = 0,
                        scratch = 0)
        method = new(step, string(name))
        allowed = filter(flag -> flag.first in ("symplectic", "reversible", "adaptive", "implicit"),
                         ABI.toda_method_flag)
        method.table = ABI.toda_method(;
            name = Base.unsafe_convert(Cstring, method.name), order,
            variables = choose(ABI.toda_variables, variables),
            flags = reduce(|, (choose(allowed, claim) for claim in claims); init = 0),
            storage = ABI.toda_storage(history, values, scratch),
            context = pointer_from_objref(method), advance = advance_callback())
        method
    end
end

# The table points into the object itself.
Base.deepcopy_internal(method::Integrator, ::IdDict) = method
Base.show(io::IO, method::Integrator) =
    print(io, "Integrator(", repr(method.name), ", order ", method.table.order, ")")

function take_steps(step, frame::Frame, dt, steps)
    start = frame.time
    for taken in 1:steps
        step(frame, dt)
        frame.time, frame.age = start + taken * dt, frame.age + 1
    end
end

function advance_frame(context, address, dt, steps, _)::Cint
    failed = fails() do
        method = unsafe_pointer_to_objref(context)::Integrator
        given, storage = unsafe_load(address), method.table.storage
        array(start, count = given.count) =
            count == 0 ? Float64[] : unsafe_wrap(Array, start, count)
        arrays(starts, count) = Vector{Float64}[array(unsafe_load(starts, i)) for i in 1:count]
        frame = Frame(address, array(given.x), array(given.y),
                      arrays(given.history, storage.history_arrays),
                      arrays(given.scratch, storage.scratch_arrays),
                      array(given.values, storage.history_values), given.time, given.age,
                      given.error)
        try
            take_steps(method.step, frame, dt, Int(steps))
        finally
            frame.address = C_NULL
        end
        offset = fieldoffset(ABI.toda_frame, Base.fieldindex(ABI.toda_frame, :error))
        unsafe_store!(Ptr{Cdouble}(address + offset), frame.error)
    end
    failed ? ABI.TODA_ERROR_CALLBACK : ABI.TODA_OK
end

advance_callback() =
    @cfunction(advance_frame, Cint, (Ptr{Cvoid}, Ptr{ABI.toda_frame}, Cdouble, UInt64, Ptr{Cvoid}))

"The method's table, for as long as `method` is preserved."
table_of(method::Integrator) = Ptr{ABI.toda_method}(
    pointer_from_objref(method) + fieldoffset(Integrator, Base.fieldindex(Integrator, :table)))

function table_of(name::Text)
    found = Ref{Ptr{ABI.toda_method}}()
    call(ABI.toda_method_find, found, string(name))
    found[]
end

"Gives `body` a method's table, and its options from keywords such as `tol` and `kernel`."
function with_method(body, method, @nospecialize(keywords))
    GC.@preserve method with_study(keywords) do study
        table, options = table_of(method), Ref(ABI.toda_stepper_options())
        call(ABI.toda_study_stepping, study, table, options)
        call(ABI.toda_study_check, study)
        body(table, options)
    end
end
