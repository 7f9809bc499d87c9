"""
The whole C API under its own names, which the headers document. A struct's keywords are its
fields, and it starts with its size set. An enum's name lists its members as `name => value`.
"""
module ABI

library::String = ""

function __init__()
    global library = get(ENV, "TODA_LIBRARY", Sys.isapple() ? "libtoda.1.dylib" : "libtoda.so.1")
    isnothing(Libc.Libdl.dlopen(library; throw_error = false)) &&
        error("cannot load $library; install libtoda, or set TODA_LIBRARY to its path")
end

# bindings/abi/generate.py writes from here.
const TODA_MESSAGE_SIZE = 508
const TODA_ALL_THREADS = -1
const TODA_MAX_THREADS = 1024
const TODA_MAX_SITES = 134217728
const TODA_MAX_SITE_NUMBER = 4503599627370496
const TODA_MAX_FORMULA = 4096
const TODA_MAX_NESTING = 64
const TODA_MAX_NAMES = 256
const TODA_MAX_WARNINGS = 8
const TODA_CSV_MAX_BYTES = 17179869184
const TODA_CSV_MAX_LINE = 65536
const TODA_CSV_NUMBER_SIZE = 32
const TODA_PAPER_METHODS = 7
const TODA_MAX_STAGES = 48
const TODA_MAX_STEPS = 9007199254740992
const TODA_BENCHMARK_MAX_TIME = 1e6
const TODA_MAX_MEASURED = 134217728
const TODA_MAX_MEMBERS = 1048576
const TODA_MAX_NOTE = 1073741824
const TODA_MAX_FORMULA_SITE = 131072
const TODA_MAX_SOLITONS = 128
const TODA_NPY_MAX_HEADER = 10000
const TODA_NPY_MAX_FIELDS = 256
const TODA_MAX_MODES = 4194304
const TODA_MAX_UNEQUAL_MODES = 4096
const TODA_MAX_INTEGRALS = 32
const TODA_MAX_LAX_PARTICLES = 16384
const TODA_MAX_ORBIT_PARTICLES = 2048
const TODA_RING_MAX_PARTICLES = 2048
const TODA_RING_MAX_TIME = 1e15
const TODA_RING_MAX_STRAIN = 200.0
const TODA_RING_MAX_MOMENTUM = 1e6
const TODA_SCATTERING_MAX_WIDTH = 4096
const TODA_SCATTERING_MAX_SOLITONS = 1024
const TODA_SCATTERING_MAX_AMPLITUDE = 100.0
const TODA_SCATTERING_MIN_A = 1e-6
const TODA_SCATTERING_MAX_TIME = 1e12
const TODA_SCATTERING_MAX_SITE = 1000000000000000
const TODA_MAX_CASES = 65536
const TODA_MAX_TANGENTS = 4096
const TODA_MAX_ALIGNING = 128
const TODA_VERSION_MAJOR = 1
const TODA_VERSION_MINOR = 2
const TODA_VERSION_PATCH = 0

const TODA_OK = Cint(0)
const TODA_STOPPED = Cint(1)
const TODA_ERROR_ARGUMENT = Cint(2)
const TODA_ERROR_MEMORY = Cint(3)
const TODA_ERROR_LIMIT = Cint(4)
const TODA_ERROR_UNKNOWN_NAME = Cint(5)
const TODA_ERROR_UNSUPPORTED = Cint(6)
const TODA_ERROR_BLOWUP = Cint(7)
const TODA_ERROR_ACCURACY = Cint(8)
const TODA_ERROR_IO = Cint(9)
const TODA_ERROR_FORMAT = Cint(10)
const TODA_ERROR_TRUNCATED = Cint(11)
const TODA_ERROR_CORRUPT = Cint(12)
const TODA_ERROR_VERSION = Cint(13)
const TODA_ERROR_CALLBACK = Cint(14)
const TODA_ERROR_OPTION = Cint(15)
const toda_status = ["ok"=>TODA_OK, "stopped"=>TODA_STOPPED, "error-argument"=>TODA_ERROR_ARGUMENT,
    "error-memory"=>TODA_ERROR_MEMORY, "error-limit"=>TODA_ERROR_LIMIT,
    "error-unknown-name"=>TODA_ERROR_UNKNOWN_NAME, "error-unsupported"=>TODA_ERROR_UNSUPPORTED,
    "error-blowup"=>TODA_ERROR_BLOWUP, "error-accuracy"=>TODA_ERROR_ACCURACY,
    "error-io"=>TODA_ERROR_IO, "error-format"=>TODA_ERROR_FORMAT,
    "error-truncated"=>TODA_ERROR_TRUNCATED, "error-corrupt"=>TODA_ERROR_CORRUPT,
    "error-version"=>TODA_ERROR_VERSION, "error-callback"=>TODA_ERROR_CALLBACK,
    "error-option"=>TODA_ERROR_OPTION]

const TODA_POTENTIAL_TODA = Cint(0)
const TODA_POTENTIAL_HARMONIC = Cint(1)
const TODA_POTENTIAL_ALPHA = Cint(2)
const TODA_POTENTIAL_BETA = Cint(3)
const TODA_POTENTIAL_ALPHA_BETA = Cint(4)
const TODA_POTENTIAL_QUARTIC = Cint(5)
const TODA_POTENTIAL_MORSE = Cint(6)
const TODA_POTENTIAL_LENNARD_JONES = Cint(7)
const TODA_POTENTIAL_HERTZ = Cint(8)
const TODA_POTENTIAL_CALLBACK = Cint(9)
const TODA_POTENTIAL_ROTOR = Cint(10)
const TODA_POTENTIAL_FORMULA = Cint(100)
const toda_potential = ["toda"=>TODA_POTENTIAL_TODA, "harmonic"=>TODA_POTENTIAL_HARMONIC,
    "alpha"=>TODA_POTENTIAL_ALPHA, "beta"=>TODA_POTENTIAL_BETA,
    "alpha-beta"=>TODA_POTENTIAL_ALPHA_BETA, "quartic"=>TODA_POTENTIAL_QUARTIC,
    "morse"=>TODA_POTENTIAL_MORSE, "lennard-jones"=>TODA_POTENTIAL_LENNARD_JONES,
    "hertz"=>TODA_POTENTIAL_HERTZ, "callback"=>TODA_POTENTIAL_CALLBACK,
    "rotor"=>TODA_POTENTIAL_ROTOR, "formula"=>TODA_POTENTIAL_FORMULA]

const TODA_ENDS_INFINITE = Cint(0)
const TODA_ENDS_WINDOW = Cint(1)
const TODA_ENDS_FIXED = Cint(2)
const TODA_ENDS_PERIODIC = Cint(3)
const TODA_ENDS_FREE = Cint(4)
const toda_ends = ["infinite"=>TODA_ENDS_INFINITE, "window"=>TODA_ENDS_WINDOW,
    "fixed"=>TODA_ENDS_FIXED, "periodic"=>TODA_ENDS_PERIODIC, "free"=>TODA_ENDS_FREE]

const TODA_PARAMETER_STIFFNESS = Cint(0)
const TODA_PARAMETER_ALPHA = Cint(1)
const TODA_PARAMETER_BETA = Cint(2)
const TODA_PARAMETER_DECAY = Cint(3)
const TODA_PARAMETER_SPACING = Cint(4)
const TODA_PARAMETER_EXPONENT = Cint(5)
const TODA_PARAMETER_OVERLAP = Cint(6)
const TODA_PARAMETER_ONSITE_K2 = Cint(7)
const TODA_PARAMETER_ONSITE_K4 = Cint(8)
const TODA_PARAMETER_ONSITE_COSINE = Cint(9)
const TODA_PARAMETER_FORCE = Cint(10)
const TODA_PARAMETER_DAMPING = Cint(11)
const toda_parameter = ["stiffness"=>TODA_PARAMETER_STIFFNESS, "alpha"=>TODA_PARAMETER_ALPHA,
    "beta"=>TODA_PARAMETER_BETA, "decay"=>TODA_PARAMETER_DECAY, "spacing"=>TODA_PARAMETER_SPACING,
    "exponent"=>TODA_PARAMETER_EXPONENT, "overlap"=>TODA_PARAMETER_OVERLAP,
    "onsite-k2"=>TODA_PARAMETER_ONSITE_K2, "onsite-k4"=>TODA_PARAMETER_ONSITE_K4,
    "onsite-cosine"=>TODA_PARAMETER_ONSITE_COSINE, "force"=>TODA_PARAMETER_FORCE,
    "damping"=>TODA_PARAMETER_DAMPING]

const TODA_HOOK_HAS_ENERGY = Cint(1)
const TODA_HOOK_IGNORES_MOMENTA = Cint(2)
const toda_hook_flag = ["has-energy"=>TODA_HOOK_HAS_ENERGY,
    "ignores-momenta"=>TODA_HOOK_IGNORES_MOMENTA]

const TODA_WARNING_OTHER = Cint(0)
const TODA_WARNING_TABLE = Cint(1)
const TODA_WARNING_VIEW = Cint(2)
const TODA_WARNING_THERMAL = Cint(3)
const TODA_WARNING_ERROR_BAR = Cint(4)
const TODA_WARNING_UNSTABLE = Cint(5)
const TODA_WARNING_ENERGY = Cint(6)
const TODA_WARNING_ACCURACY = Cint(7)
const toda_warning = ["other"=>TODA_WARNING_OTHER, "table"=>TODA_WARNING_TABLE,
    "view"=>TODA_WARNING_VIEW, "thermal"=>TODA_WARNING_THERMAL, "error-bar"=>TODA_WARNING_ERROR_BAR,
    "unstable"=>TODA_WARNING_UNSTABLE, "energy"=>TODA_WARNING_ENERGY,
    "accuracy"=>TODA_WARNING_ACCURACY]

const TODA_VIEW_AB = Cint(0)
const TODA_VIEW_DEVIATION = Cint(1)
const TODA_VIEW_QP = Cint(2)
const TODA_VIEW_STRAIN = Cint(3)
const toda_view = ["ab"=>TODA_VIEW_AB, "deviation"=>TODA_VIEW_DEVIATION, "qp"=>TODA_VIEW_QP,
    "strain"=>TODA_VIEW_STRAIN]

const TODA_KERNEL_AUTO = Cint(0)
const TODA_KERNEL_PORTABLE = Cint(1)
const TODA_KERNEL_AVX2 = Cint(2)
const TODA_KERNEL_AVX512 = Cint(3)
const TODA_KERNEL_NEON = Cint(4)
const toda_kernel = ["auto"=>TODA_KERNEL_AUTO, "portable"=>TODA_KERNEL_PORTABLE,
    "avx2"=>TODA_KERNEL_AVX2, "avx512"=>TODA_KERNEL_AVX512, "neon"=>TODA_KERNEL_NEON]

const TODA_GENERATOR_SPLITMIX = Cint(0)
const TODA_GENERATOR_PHILOX = Cint(1)
const toda_generator = ["splitmix"=>TODA_GENERATOR_SPLITMIX, "philox"=>TODA_GENERATOR_PHILOX]

const TODA_VARIABLES_QP = Cint(0)
const TODA_VARIABLES_AB = Cint(1)
const toda_variables = ["qp"=>TODA_VARIABLES_QP, "ab"=>TODA_VARIABLES_AB]

const TODA_METHOD_SYMPLECTIC = Cint(1)
const TODA_METHOD_REVERSIBLE = Cint(2)
const TODA_METHOD_ADAPTIVE = Cint(4)
const TODA_METHOD_BATHS = Cint(8)
const TODA_METHOD_COMPENSATES = Cint(16)
const TODA_METHOD_OUT_OF_PLACE = Cint(32)
const TODA_METHOD_NEEDS_Q = Cint(64)
const TODA_METHOD_IMPLICIT = Cint(128)
const TODA_METHOD_CONSERVES_ENERGY = Cint(256)
const TODA_METHOD_NEEDS_LINEAR = Cint(512)
const toda_method_flag = ["symplectic"=>TODA_METHOD_SYMPLECTIC,
    "reversible"=>TODA_METHOD_REVERSIBLE, "adaptive"=>TODA_METHOD_ADAPTIVE,
    "baths"=>TODA_METHOD_BATHS, "compensates"=>TODA_METHOD_COMPENSATES,
    "out-of-place"=>TODA_METHOD_OUT_OF_PLACE, "needs-q"=>TODA_METHOD_NEEDS_Q,
    "implicit"=>TODA_METHOD_IMPLICIT, "conserves-energy"=>TODA_METHOD_CONSERVES_ENERGY,
    "needs-linear"=>TODA_METHOD_NEEDS_LINEAR]

const TODA_OBSERVER_SKIP_START = Cint(1)
const TODA_OBSERVER_SKIP_END = Cint(2)
const TODA_OBSERVER_RISING = Cint(4)
const TODA_OBSERVER_FALLING = Cint(8)
const TODA_OBSERVER_STOP_AT_EVENT = Cint(16)
const toda_observer_flag = ["skip-start"=>TODA_OBSERVER_SKIP_START,
    "skip-end"=>TODA_OBSERVER_SKIP_END, "rising"=>TODA_OBSERVER_RISING,
    "falling"=>TODA_OBSERVER_FALLING, "stop-at-event"=>TODA_OBSERVER_STOP_AT_EVENT]

const TODA_POLARITY_AUTO = Cint(0)
const TODA_POLARITY_COMPRESSION = Cint(1)
const TODA_POLARITY_RAREFACTION = Cint(2)
const toda_polarity = ["auto"=>TODA_POLARITY_AUTO, "compression"=>TODA_POLARITY_COMPRESSION,
    "rarefaction"=>TODA_POLARITY_RAREFACTION]

const TODA_CONVENTION_STATED = Cint(0)
const TODA_CONVENTION_TABLES = Cint(1)
const toda_convention = ["stated"=>TODA_CONVENTION_STATED, "tables"=>TODA_CONVENTION_TABLES]

const TODA_REGION_SOLITON = Cint(0)
const TODA_REGION_DISPERSIVE = Cint(1)
const TODA_REGION_CHAIN = Cint(2)
const TODA_REGION_SOLITON_RIGHT = Cint(3)
const TODA_REGION_DISPERSIVE_RIGHT = Cint(4)
const TODA_REGION_WHOLE = Cint(5)
const toda_region = ["soliton"=>TODA_REGION_SOLITON, "dispersive"=>TODA_REGION_DISPERSIVE,
    "chain"=>TODA_REGION_CHAIN, "soliton-right"=>TODA_REGION_SOLITON_RIGHT,
    "dispersive-right"=>TODA_REGION_DISPERSIVE_RIGHT, "whole"=>TODA_REGION_WHOLE]

const TODA_SOLVER_AUTO = Cint(0)
const TODA_SOLVER_IST = Cint(1)
const TODA_SOLVER_EXTENDED = Cint(2)
const TODA_SOLVER_QUICKEST = Cint(3)
const TODA_SOLVER_WAVE = Cint(4)
const toda_solver = ["auto"=>TODA_SOLVER_AUTO, "ist"=>TODA_SOLVER_IST,
    "extended"=>TODA_SOLVER_EXTENDED, "quickest"=>TODA_SOLVER_QUICKEST, "wave"=>TODA_SOLVER_WAVE]

const TODA_VERDICT_PASS = Cint(0)
const TODA_VERDICT_FAIL = Cint(1)
const TODA_VERDICT_NOT_CLAIMED = Cint(2)
const TODA_VERDICT_NOT_APPLICABLE = Cint(3)
const toda_verdict = ["pass"=>TODA_VERDICT_PASS, "fail"=>TODA_VERDICT_FAIL,
    "not-claimed"=>TODA_VERDICT_NOT_CLAIMED, "not-applicable"=>TODA_VERDICT_NOT_APPLICABLE]

const TODA_QUANTITY_NONE = Cint(0)
const TODA_QUANTITY_TEMPERATURE = Cint(1)
const TODA_QUANTITY_CURRENTS = Cint(2)
const TODA_QUANTITY_SITE_ENERGIES = Cint(3)
const TODA_QUANTITY_MODES = Cint(4)
const TODA_QUANTITY_HEAT = Cint(5)
const TODA_QUANTITY_P = Cint(6)
const TODA_QUANTITY_R = Cint(7)
const TODA_QUANTITY_Q = Cint(8)
const TODA_QUANTITY_ENERGY = Cint(9)
const TODA_QUANTITY_MOMENTUM = Cint(10)
const TODA_QUANTITY_CURRENT = Cint(11)
const TODA_QUANTITY_ENTROPY = Cint(12)
const TODA_QUANTITY_PARTICIPATION = Cint(13)
const TODA_QUANTITY_INTEGRALS = Cint(14)
const TODA_QUANTITY_CUSTOM = Cint(15)
const TODA_QUANTITY_EXCHANGED = Cint(16)
const toda_quantity = ["none"=>TODA_QUANTITY_NONE, "temperature"=>TODA_QUANTITY_TEMPERATURE,
    "currents"=>TODA_QUANTITY_CURRENTS, "site-energies"=>TODA_QUANTITY_SITE_ENERGIES,
    "modes"=>TODA_QUANTITY_MODES, "heat"=>TODA_QUANTITY_HEAT, "p"=>TODA_QUANTITY_P,
    "r"=>TODA_QUANTITY_R, "q"=>TODA_QUANTITY_Q, "energy"=>TODA_QUANTITY_ENERGY,
    "momentum"=>TODA_QUANTITY_MOMENTUM, "current"=>TODA_QUANTITY_CURRENT,
    "entropy"=>TODA_QUANTITY_ENTROPY, "participation"=>TODA_QUANTITY_PARTICIPATION,
    "integrals"=>TODA_QUANTITY_INTEGRALS, "custom"=>TODA_QUANTITY_CUSTOM,
    "exchanged"=>TODA_QUANTITY_EXCHANGED]

const TODA_GOAL_FIXED_STEP = Cint(1)
const TODA_GOAL_TANGENTS = Cint(2)
const toda_goal_flag = ["fixed-step"=>TODA_GOAL_FIXED_STEP, "tangents"=>TODA_GOAL_TANGENTS]

const TODA_SAMPLER_DIRECT = Cint(0)
const TODA_SAMPLER_METROPOLIS = Cint(1)
const toda_sampler = ["direct"=>TODA_SAMPLER_DIRECT, "metropolis"=>TODA_SAMPLER_METROPOLIS]

const TODA_MARK_FOLD = Cint(1)
const TODA_MARK_STABILITY = Cint(2)
const TODA_MARK_BRANCHING = Cint(4)
const toda_mark = ["fold"=>TODA_MARK_FOLD, "stability"=>TODA_MARK_STABILITY,
    "branching"=>TODA_MARK_BRANCHING]

const TODA_REFLECTION_RIGHT = Cint(0)
const TODA_REFLECTION_LEFT = Cint(1)
const TODA_TRANSMISSION = Cint(2)
const toda_coefficient = ["reflection-right"=>TODA_REFLECTION_RIGHT,
    "reflection-left"=>TODA_REFLECTION_LEFT, "transmission"=>TODA_TRANSMISSION]

const TODA_OPTION_TEXT = Cint(0)
const TODA_OPTION_SWITCH = Cint(1)
const TODA_OPTION_NUMBERS = Cint(2)
const TODA_OPTION_RANGE = Cint(3)
const TODA_OPTION_ITEMS = Cint(4)
const toda_option_kind = ["text"=>TODA_OPTION_TEXT, "switch"=>TODA_OPTION_SWITCH,
    "numbers"=>TODA_OPTION_NUMBERS, "range"=>TODA_OPTION_RANGE, "items"=>TODA_OPTION_ITEMS]

const TODA_ROLE_ORIGIN = Cint(0)
const TODA_ROLE_SPAN = Cint(1)
const TODA_ROLE_QUESTION = Cint(2)
const TODA_ROLE_DETAIL = Cint(3)
const TODA_ROLE_SAMPLES = Cint(4)
const TODA_ROLE_SHAPE = Cint(5)
const TODA_ROLE_NAMES = Cint(6)
const TODA_ROLE_SITTING = Cint(7)
const TODA_ROLE_PROGRAM = Cint(8)
const toda_option_role = ["origin"=>TODA_ROLE_ORIGIN, "span"=>TODA_ROLE_SPAN,
    "question"=>TODA_ROLE_QUESTION, "detail"=>TODA_ROLE_DETAIL, "samples"=>TODA_ROLE_SAMPLES,
    "shape"=>TODA_ROLE_SHAPE, "names"=>TODA_ROLE_NAMES, "sitting"=>TODA_ROLE_SITTING,
    "program"=>TODA_ROLE_PROGRAM]

const TODA_STAGE_SOLVING = Cint(0)
const TODA_STAGE_DRAWING = Cint(1)
const TODA_STAGE_WORKING = Cint(2)
const TODA_STAGE_SAVING = Cint(3)
const TODA_STAGE_FINISHING = Cint(4)
const toda_stage = ["solving"=>TODA_STAGE_SOLVING, "drawing"=>TODA_STAGE_DRAWING,
    "working"=>TODA_STAGE_WORKING, "saving"=>TODA_STAGE_SAVING, "finishing"=>TODA_STAGE_FINISHING]

const TODA_TABLE_STATE = Cint(0)
const TODA_TABLE_TANGENT_MATRIX = Cint(1)
const TODA_TABLE_SERIES = Cint(2)
const TODA_TABLE_AVERAGES = Cint(3)
const TODA_TABLE_CORRELATIONS = Cint(4)
const TODA_TABLE_POWER_SPECTRUM = Cint(5)
const TODA_TABLE_EVENT_TIMES = Cint(6)
const toda_table = ["state"=>TODA_TABLE_STATE, "tangent-matrix"=>TODA_TABLE_TANGENT_MATRIX,
    "series"=>TODA_TABLE_SERIES, "averages"=>TODA_TABLE_AVERAGES,
    "correlations"=>TODA_TABLE_CORRELATIONS, "power-spectrum"=>TODA_TABLE_POWER_SPECTRUM,
    "event-times"=>TODA_TABLE_EVENT_TIMES]

const TODA_COLUMN_VALUE = Cint(0)
const TODA_COLUMN_ERROR = Cint(1)
const TODA_COLUMN_TIME = Cint(2)
const TODA_COLUMN_INTEGER = Cint(3)
const TODA_COLUMN_WORD = Cint(4)
const TODA_COLUMN_SCANNED = Cint(5)
const toda_column_kind = ["value"=>TODA_COLUMN_VALUE, "error"=>TODA_COLUMN_ERROR,
    "time"=>TODA_COLUMN_TIME, "integer"=>TODA_COLUMN_INTEGER, "word"=>TODA_COLUMN_WORD,
    "scanned"=>TODA_COLUMN_SCANNED]

const TODA_TANGENTS_ORTHONORMAL = Cint(0)
const TODA_TANGENTS_FREE = Cint(1)
const TODA_TANGENTS_ALIGNING = Cint(2)
const toda_tangents_kind = ["orthonormal"=>TODA_TANGENTS_ORTHONORMAL, "free"=>TODA_TANGENTS_FREE,
    "aligning"=>TODA_TANGENTS_ALIGNING]

Base.@kwdef struct toda_error
    status::Cint = 0
    message::NTuple{TODA_MESSAGE_SIZE, UInt8} = ntuple(Returns(UInt8(0)), TODA_MESSAGE_SIZE)
end

Base.@kwdef struct toda_coefficients
    parameter::Cint = 0
    values::Ptr{Cdouble} = C_NULL
end

Base.@kwdef struct toda_drive
    site::Int64 = 0
    amplitude::Cdouble = 0
    frequency::Cdouble = 0
    phase::Cdouble = 0
end

Base.@kwdef struct toda_site_values
    name::Cstring = C_NULL
    values::Ptr{Cdouble} = C_NULL
    first::Int64 = 0
    count::Csize_t = 0
end

Base.@kwdef struct toda_chain
    size::Csize_t = sizeof(toda_chain)
    potential::Cint = 0
    ends::Cint = 0
    particles::Csize_t = 0
    first::Int64 = 0
    stiffness::Cdouble = 0
    alpha::Cdouble = 0
    beta::Cdouble = 0
    decay::Cdouble = 0
    spacing::Cdouble = 0
    exponent::Cdouble = 0
    overlap::Cdouble = 0
    masses::Ptr{Cdouble} = C_NULL
    springs::Ptr{Cdouble} = C_NULL
    callback::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    onsite_k2::Cdouble = 0
    onsite_k4::Cdouble = 0
    onsite_cosine::Cdouble = 0
    onsite_period::Cdouble = 0
    onsite_spacing::Cdouble = 0
    force::Cdouble = 0
    tension::Cdouble = 0
    damping::Cdouble = 0
    coefficients::Ptr{Cvoid} = C_NULL
    coefficient_count::Csize_t = 0
    drives::Ptr{Cvoid} = C_NULL
    drive_count::Csize_t = 0
    hook::Ptr{Cvoid} = C_NULL
    hook_context::Ptr{Cvoid} = C_NULL
    hook_flags::UInt64 = 0
    potential_formula::Cstring = C_NULL
    onsite_formula::Cstring = C_NULL
    coupling_formula::Cstring = C_NULL
    force_formula::Cstring = C_NULL
    friction_formula::Cstring = C_NULL
    drive_formula::Cstring = C_NULL
    let_::Cstring = C_NULL
    seed::UInt64 = 0
    columns::Ptr{Cvoid} = C_NULL
    column_count::Csize_t = 0
end

Base.@kwdef struct toda_csv_options
    size::Csize_t = sizeof(toda_csv_options)
    columns::Cstring = C_NULL
    name::Cstring = C_NULL
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    from_zero::Cint = 0
    coefficients::Cint = 0
    name_flags::Cint = 0
    reserved::Cint = 0
end

Base.@kwdef struct toda_frame
    size::Csize_t = sizeof(toda_frame)
    count::Csize_t = 0
    first::Int64 = 0
    x::Ptr{Cdouble} = C_NULL
    y::Ptr{Cdouble} = C_NULL
    history::Ptr{Ptr{Cdouble}} = C_NULL
    values::Ptr{Cdouble} = C_NULL
    scratch::Ptr{Ptr{Cdouble}} = C_NULL
    start_x::Ptr{Cdouble} = C_NULL
    start_y::Ptr{Cdouble} = C_NULL
    start_history::Ptr{Ptr{Cdouble}} = C_NULL
    time::Cdouble = 0
    step::UInt64 = 0
    age::UInt64 = 0
    error::Cdouble = 0
    error_power::Cdouble = 0
    sites::Csize_t = 0
end

Base.@kwdef struct toda_bath
    site::Int64 = 0
    temperature::Cdouble = 0
    friction::Cdouble = 0
end

Base.@kwdef struct toda_stepper_options
    size::Csize_t = sizeof(toda_stepper_options)
    kernel::Cint = 0
    threads::Cint = 0
    compensated::Cint = 0
    fixed_step::Cint = 0
    tolerance::Cdouble = 0
    baths::Ptr{Cvoid} = C_NULL
    bath_count::Csize_t = 0
    seed::UInt64 = 0
    generator::Cint = 0
    exchange_rate::Cdouble = 0
    parameters::Ptr{Cdouble} = C_NULL
    parameter_count::Csize_t = 0
    energy_tolerance::Cdouble = 0
end

Base.@kwdef struct toda_storage
    history_arrays::Csize_t = 0
    history_values::Csize_t = 0
    scratch_arrays::Csize_t = 0
end

Base.@kwdef struct toda_setup
    size::Csize_t = sizeof(toda_setup)
    method::Ptr{Cvoid} = C_NULL
    lattice::Ptr{Cvoid} = C_NULL
    options::Ptr{Cvoid} = C_NULL
    storage::toda_storage = toda_storage()
    self::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_method
    size::Csize_t = sizeof(toda_method)
    name::Cstring = C_NULL
    summary::Cstring = C_NULL
    order::Cint = 0
    variables::Cint = 0
    flags::UInt64 = 0
    tolerance::Cdouble = 0
    storage::toda_storage = toda_storage()
    context::Ptr{Cvoid} = C_NULL
    advance::Ptr{Cvoid} = C_NULL
    create::Ptr{Cvoid} = C_NULL
    destroy::Ptr{Cvoid} = C_NULL
    preprocess::Ptr{Cvoid} = C_NULL
    postprocess::Ptr{Cvoid} = C_NULL
    parameter_count::Csize_t = 0
end

Base.@kwdef struct toda_tableau
    size::Csize_t = sizeof(toda_tableau)
    name::Cstring = C_NULL
    order::Cint = 0
    variables::Cint = 0
    embedded_order::Cint = 0
    stages::Cint = 0
    a::Ptr{Cdouble} = C_NULL
    b::Ptr{Cdouble} = C_NULL
    embedded::Ptr{Cdouble} = C_NULL
    null_rule_count::Csize_t = 0
    null_rules::Ptr{Cdouble} = C_NULL
end

Base.@kwdef struct toda_splitting
    size::Csize_t = sizeof(toda_splitting)
    name::Cstring = C_NULL
    order::Cint = 0
    stages::Cint = 0
    drift::Ptr{Cdouble} = C_NULL
    kick::Ptr{Cdouble} = C_NULL
    corrector::Cdouble = 0
end

Base.@kwdef struct toda_observer
    size::Csize_t = sizeof(toda_observer)
    observe::Ptr{Cvoid} = C_NULL
    poll::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    every::UInt64 = 0
    interval::Cdouble = 0
    per_decade::Cdouble = 0
    times::Ptr{Cdouble} = C_NULL
    time_count::Csize_t = 0
    event::Ptr{Cvoid} = C_NULL
    flags::UInt64 = 0
end

Base.@kwdef struct toda_wave_summary
    size::Csize_t = sizeof(toda_wave_summary)
    amplitude::Cdouble = 0
    energy::Cdouble = 0
    estimate::Cdouble = 0
    speed::Cdouble = 0
    frequency::Cdouble = 0
    residual::Cdouble = 0
    radius::Cdouble = 0
    parameter::Cdouble = 0
    unstable::Csize_t = 0
    marks::UInt64 = 0
end

Base.@kwdef struct toda_reference_options
    size::Csize_t = sizeof(toda_reference_options)
    convention::Cint = 0
    solver::Cint = 0
    tolerance::Cdouble = 0
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    threads::Cint = 0
    reserved::Cint = 0
    regions::UInt64 = 0
    wave::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_cell
    region::Cint = 0
    variable::Cint = 0
    absolute::Cint = 0
    unresolved::Cint = 0
    error::Cdouble = 0
    uncertainty::Cdouble = 0
end

Base.@kwdef struct toda_score
    size::Csize_t = sizeof(toda_score)
    solver::Cint = 0
    convention::Cint = 0
    seconds::Cdouble = 0
    steps::UInt64 = 0
    cell_count::Csize_t = 0
    cells::NTuple{4, toda_cell} = ntuple(Returns(toda_cell()), 4)
    regions::UInt64 = 0
    by_region::NTuple{12, toda_cell} = ntuple(Returns(toda_cell()), 12)
    forces::UInt64 = 0
    energy_error::Cdouble = 0
end

Base.@kwdef struct toda_finding
    size::Csize_t = sizeof(toda_finding)
    name::Cstring = C_NULL
    text::Cstring = C_NULL
    figure::Cdouble = 0
    verdict::Cint = 0
    reserved::Cint = 0
end

Base.@kwdef struct toda_measurement
    size::Csize_t = sizeof(toda_measurement)
    quantity::Cint = 0
    origin::Cint = 0
    first::Int64 = 0
    count::Csize_t = 0
    start::Cdouble = 0
    interval::Cdouble = 0
    lags::Csize_t = 0
    spread_only::Csize_t = 0
    measure::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    name::Cstring = C_NULL
    origin_name::Cstring = C_NULL
    definitions::Cstring = C_NULL
    segment::Csize_t = 0
end

Base.@kwdef struct toda_ensemble_observer
    size::Csize_t = sizeof(toda_ensemble_observer)
    observe::Ptr{Cvoid} = C_NULL
    poll::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    every::UInt64 = 0
    interval::Cdouble = 0
    per_decade::Cdouble = 0
    times::Ptr{Cdouble} = C_NULL
    time_count::Csize_t = 0
    event::Ptr{Cvoid} = C_NULL
    flags::UInt64 = 0
end

Base.@kwdef struct toda_restore_options
    size::Csize_t = sizeof(toda_restore_options)
    method::Ptr{Cvoid} = C_NULL
    callback::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    kernel::Cint = 0
    threads::Cint = 0
    hook::Ptr{Cvoid} = C_NULL
    hook_context::Ptr{Cvoid} = C_NULL
    measure::Ptr{Cvoid} = C_NULL
    measure_context::Ptr{Cvoid} = C_NULL
    lattice::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_goal
    size::Csize_t = sizeof(toda_goal)
    time::Cdouble = 0
    tolerance::Cdouble = 0
    dt::Cdouble = 0
    interval::Cdouble = 0
    times::Ptr{Cdouble} = C_NULL
    time_count::Csize_t = 0
    members::Csize_t = 0
    flags::UInt64 = 0
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_choice
    size::Csize_t = sizeof(toda_choice)
    method::Ptr{Cvoid} = C_NULL
    dt::Cdouble = 0
    tolerance::Cdouble = 0
    energy_tolerance::Cdouble = 0
    estimate::Cdouble = 0
    compensated::Cint = 0
    reserved::Cint = 0
end

Base.@kwdef struct toda_extended_options
    size::Csize_t = sizeof(toda_extended_options)
    kernel::Cint = 0
    threads::Cint = 0
    tolerance::Cdouble = 0
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_soliton
    kappa::Cdouble = 0
    position::Cdouble = 0
end

Base.@kwdef struct toda_thermal
    size::Csize_t = sizeof(toda_thermal)
    temperature::Cdouble = 0
    pressure::Cdouble = 0
    at_pressure::Cint = 0
    sampler::Cint = 0
    seed::UInt64 = 0
    temperatures::Ptr{Cdouble} = C_NULL
end

Base.@kwdef struct toda_npy_options
    size::Csize_t = sizeof(toda_npy_options)
    shape::NTuple{3, Csize_t} = ntuple(Returns(Csize_t(0)), 3)
    names::Cstring = C_NULL
    keep::UInt64 = 0
end

Base.@kwdef struct toda_branch_options
    size::Csize_t = sizeof(toda_branch_options)
    family::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    start::Cdouble = 0
    to::Cdouble = 0
    step::Cdouble = 0
end

Base.@kwdef struct toda_ring_options
    size::Csize_t = sizeof(toda_ring_options)
    tolerance::Cdouble = 0
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    threads::Cint = 0
    reserved::Cint = 0
end

Base.@kwdef struct toda_scattering_options
    size::Csize_t = sizeof(toda_scattering_options)
    tolerance::Cdouble = 0
    threads::Cint = 0
    progress::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
end

Base.@kwdef struct toda_bound_state
    size::Csize_t = sizeof(toda_bound_state)
    eigenvalue::Cdouble = 0
    zeta::Cdouble = 0
    kappa::Cdouble = 0
    velocity::Cdouble = 0
    norming::Cdouble = 0
    log_norming::Cdouble = 0
    norming_error::Cdouble = 0
end

Base.@kwdef struct toda_option
    size::Csize_t = sizeof(toda_option)
    name::Cstring = C_NULL
    value::Cstring = C_NULL
    help::Cstring = C_NULL
    needs::Cstring = C_NULL
    group::Cstring = C_NULL
    kind::Cint = 0
    role::Cint = 0
end

Base.@kwdef struct toda_study_host
    size::Csize_t = sizeof(toda_study_host)
    progress::Ptr{Cvoid} = C_NULL
    row::Ptr{Cvoid} = C_NULL
    report::Ptr{Cvoid} = C_NULL
    merge::Ptr{Cvoid} = C_NULL
    pass::Ptr{Cvoid} = C_NULL
    context::Ptr{Cvoid} = C_NULL
    rank::Cint = 0
    ranks::Cint = 0
    handles_files::Cint = 0
    reserved::Cint = 0
end

Base.@kwdef struct toda_summary
    size::Csize_t = sizeof(toda_summary)
    title::Cstring = C_NULL
    table::Cint = 0
    is_streamed::Cint = 0
    asks_anew::Cint = 0
    is_unsaved::Cint = 0
    columns::Csize_t = 0
    members::Csize_t = 0
    failures::Csize_t = 0
    start::Cdouble = 0
    time::Cdouble = 0
    event_time::Cdouble = 0
    estimate::Cdouble = 0
end

Base.@kwdef struct toda_column
    size::Csize_t = sizeof(toda_column)
    name::Cstring = C_NULL
    quantity::Cstring = C_NULL
    axis::Cstring = C_NULL
    index::Int64 = 0
    kind::Cint = 0
    reserved::Cint = 0
end

toda_status_string(status) =
    @ccall library.toda_status_string(status::Cint)::Cstring
toda_error_set(error, status, message) =
    @ccall library.toda_error_set(error::Ptr{toda_error}, status::Cint, message::Cstring)::Cint
toda_potential_name(potential) =
    @ccall library.toda_potential_name(potential::Cint)::Cstring
toda_ends_name(ends) =
    @ccall library.toda_ends_name(ends::Cint)::Cstring
toda_parameter_name(parameter) =
    @ccall library.toda_parameter_name(parameter::Cint)::Cstring
toda_parameter_count(parameter, ends, particles) =
    @ccall library.toda_parameter_count(parameter::Cint, ends::Cint, particles::Csize_t)::Csize_t
toda_warning_name(kind) =
    @ccall library.toda_warning_name(kind::Cint)::Cstring
toda_warnings_count(warnings) =
    @ccall library.toda_warnings_count(warnings::Ptr{Cvoid})::Csize_t
toda_warnings_message(warnings, index) =
    @ccall library.toda_warnings_message(warnings::Ptr{Cvoid}, index::Csize_t)::Cstring
toda_warnings_kind(warnings, index) =
    @ccall library.toda_warnings_kind(warnings::Ptr{Cvoid}, index::Csize_t)::Cint
toda_warnings_has(warnings, kind) =
    @ccall library.toda_warnings_has(warnings::Ptr{Cvoid}, kind::Cint)::Cint
toda_warnings_add(warnings, kind, message) =
    @ccall library.toda_warnings_add(warnings::Ptr{Cvoid}, kind::Cint, message::Cstring)::Cvoid
toda_warnings_clear(warnings) =
    @ccall library.toda_warnings_clear(warnings::Ptr{Cvoid})::Cvoid
toda_lattice_new(lattice, chain, error) =
    @ccall library.toda_lattice_new(lattice::Ptr{Ptr{Cvoid}}, chain::Ptr{toda_chain},
        error::Ptr{toda_error})::Cint
toda_lattice_clone(copy, lattice, error) =
    @ccall library.toda_lattice_clone(copy::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_lattice_free(lattice) =
    @ccall library.toda_lattice_free(lattice::Ptr{Cvoid})::Cvoid
toda_lattice_chain(lattice) =
    @ccall library.toda_lattice_chain(lattice::Ptr{Cvoid})::Ptr{toda_chain}
toda_lattice_warnings(lattice) =
    @ccall library.toda_lattice_warnings(lattice::Ptr{Cvoid})::Ptr{Cvoid}
toda_lattice_range(lattice, first, count) =
    @ccall library.toda_lattice_range(lattice::Ptr{Cvoid}, first::Ptr{Int64},
        count::Ptr{Csize_t})::Cvoid
toda_lattice_bonds(lattice, first, count) =
    @ccall library.toda_lattice_bonds(lattice::Ptr{Cvoid}, first::Ptr{Int64},
        count::Ptr{Csize_t})::Cvoid
toda_lattice_get(lattice, view, first, count, x, y, error) =
    @ccall library.toda_lattice_get(lattice::Ptr{Cvoid}, view::Cint, first::Int64, count::Csize_t,
        x::Ptr{Cdouble}, y::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_set(lattice, view, first, count, x, y, error) =
    @ccall library.toda_lattice_set(lattice::Ptr{Cvoid}, view::Cint, first::Int64, count::Csize_t,
        x::Ptr{Cdouble}, y::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_clear(lattice, error) =
    @ccall library.toda_lattice_clear(lattice::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_lattice_time(lattice) =
    @ccall library.toda_lattice_time(lattice::Ptr{Cvoid})::Cdouble
toda_lattice_steps(lattice) =
    @ccall library.toda_lattice_steps(lattice::Ptr{Cvoid})::UInt64
toda_lattice_set_clock(lattice, time, steps, error) =
    @ccall library.toda_lattice_set_clock(lattice::Ptr{Cvoid}, time::Cdouble, steps::UInt64,
        error::Ptr{toda_error})::Cint
toda_lattice_potential(lattice, first, count, strain, energy, slope, curvature, error) =
    @ccall library.toda_lattice_potential(lattice::Ptr{Cvoid}, first::Int64, count::Csize_t,
        strain::Ptr{Cdouble}, energy::Ptr{Cdouble}, slope::Ptr{Cdouble}, curvature::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_lattice_set_progress(lattice, progress, context, error) =
    @ccall library.toda_lattice_set_progress(lattice::Ptr{Cvoid}, progress::Ptr{Cvoid},
        context::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_csv_load(lattice, path, error) =
    @ccall library.toda_csv_load(lattice::Ptr{Cvoid}, path::Cstring, error::Ptr{toda_error})::Cint
toda_csv_open(csv, path, error) =
    @ccall library.toda_csv_open(csv::Ptr{Ptr{Cvoid}}, path::Cstring, error::Ptr{toda_error})::Cint
toda_csv_parse(csv, bytes, size, error) =
    @ccall library.toda_csv_parse(csv::Ptr{Ptr{Cvoid}}, bytes::Ptr{Cvoid}, size::Csize_t,
        error::Ptr{toda_error})::Cint
toda_csv_open_with(csv, path, options, error) =
    @ccall library.toda_csv_open_with(csv::Ptr{Ptr{Cvoid}}, path::Cstring,
        options::Ptr{toda_csv_options}, error::Ptr{toda_error})::Cint
toda_csv_parse_with(csv, bytes, size, options, error) =
    @ccall library.toda_csv_parse_with(csv::Ptr{Ptr{Cvoid}}, bytes::Ptr{Cvoid}, size::Csize_t,
        options::Ptr{toda_csv_options}, error::Ptr{toda_error})::Cint
toda_csv_read(csv, file, options, error) =
    @ccall library.toda_csv_read(csv::Ptr{Ptr{Cvoid}}, file::Ptr{Cvoid},
        options::Ptr{toda_csv_options}, error::Ptr{toda_error})::Cint
toda_csv_free(csv) =
    @ccall library.toda_csv_free(csv::Ptr{Cvoid})::Cvoid
toda_csv_range(csv, first, count) =
    @ccall library.toda_csv_range(csv::Ptr{Cvoid}, first::Ptr{Int64}, count::Ptr{Csize_t})::Cvoid
toda_csv_view(csv) =
    @ccall library.toda_csv_view(csv::Ptr{Cvoid})::Cint
toda_csv_has_state(csv) =
    @ccall library.toda_csv_has_state(csv::Ptr{Cvoid})::Cint
toda_csv_is_numbered(csv) =
    @ccall library.toda_csv_is_numbered(csv::Ptr{Cvoid})::Cint
toda_csv_chain(csv, chain, error) =
    @ccall library.toda_csv_chain(csv::Ptr{Cvoid}, chain::Ptr{toda_chain},
        error::Ptr{toda_error})::Cint
toda_csv_warning(csv, chain, index, text) =
    @ccall library.toda_csv_warning(csv::Ptr{Cvoid}, chain::Ptr{toda_chain}, index::Csize_t,
        text::Ptr{UInt8})::Cint
toda_csv_apply(csv, lattice, error) =
    @ccall library.toda_csv_apply(csv::Ptr{Cvoid}, lattice::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_csv_write(lattice, view, first, count, file, error) =
    @ccall library.toda_csv_write(lattice::Ptr{Cvoid}, view::Cint, first::Int64, count::Csize_t,
        file::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_csv_save(lattice, view, first, count, path, error) =
    @ccall library.toda_csv_save(lattice::Ptr{Cvoid}, view::Cint, first::Int64, count::Csize_t,
        path::Cstring, error::Ptr{toda_error})::Cint
toda_csv_check_view(lattice, view, first, count) =
    @ccall library.toda_csv_check_view(lattice::Ptr{Cvoid}, view::Cint, first::Int64,
        count::Csize_t)::Cint
toda_csv_check_name(lattice, path) =
    @ccall library.toda_csv_check_name(lattice::Ptr{Cvoid}, path::Cstring)::Cvoid
toda_csv_number(text, value) =
    @ccall library.toda_csv_number(text::Ptr{UInt8}, value::Cdouble)::Csize_t
toda_frame_rhs(frame, x, y, dx, dy) =
    @ccall library.toda_frame_rhs(frame::Ptr{toda_frame}, x::Ptr{Cdouble}, y::Ptr{Cdouble},
        dx::Ptr{Cdouble}, dy::Ptr{Cdouble})::Cvoid
toda_frame_force(frame, x, force) =
    @ccall library.toda_frame_force(frame::Ptr{toda_frame}, x::Ptr{Cdouble},
        force::Ptr{Cdouble})::Cvoid
toda_frame_kick(frame, h, x, y) =
    @ccall library.toda_frame_kick(frame::Ptr{toda_frame}, h::Cdouble, x::Ptr{Cdouble},
        y::Ptr{Cdouble})::Cvoid
toda_frame_drift(frame, h, x, y) =
    @ccall library.toda_frame_drift(frame::Ptr{toda_frame}, h::Cdouble, x::Ptr{Cdouble},
        y::Ptr{Cdouble})::Cvoid
toda_frame_combine(frame, sum, base, terms, weights, arrays) =
    @ccall library.toda_frame_combine(frame::Ptr{toda_frame}, sum::Ptr{Cdouble}, base::Ptr{Cdouble},
        terms::Csize_t, weights::Ptr{Cdouble}, arrays::Ptr{Ptr{Cdouble}})::Cvoid
toda_frame_time(frame, x) =
    @ccall library.toda_frame_time(frame::Ptr{toda_frame}, x::Ptr{Cdouble})::Cdouble
toda_frame_displacements(frame, x, q) =
    @ccall library.toda_frame_displacements(frame::Ptr{toda_frame}, x::Ptr{Cdouble},
        q::Ptr{Cdouble})::Cvoid
toda_frame_velocities(frame, y, velocities) =
    @ccall library.toda_frame_velocities(frame::Ptr{toda_frame}, y::Ptr{Cdouble},
        velocities::Ptr{Cdouble})::Cvoid
toda_frame_jacobian(frame, x, v, product) =
    @ccall library.toda_frame_jacobian(frame::Ptr{toda_frame}, x::Ptr{Cdouble}, v::Ptr{Cdouble},
        product::Ptr{Cdouble})::Cvoid
toda_frame_drift_kick(frame, drift, kick, x, y) =
    @ccall library.toda_frame_drift_kick(frame::Ptr{toda_frame}, drift::Cdouble, kick::Cdouble,
        x::Ptr{Cdouble}, y::Ptr{Cdouble})::Cvoid
toda_frame_tensions(frame, x, tensions) =
    @ccall library.toda_frame_tensions(frame::Ptr{toda_frame}, x::Ptr{Cdouble},
        tensions::Ptr{Cdouble})::Cvoid
toda_frame_bond_energies(frame, x, energies) =
    @ccall library.toda_frame_bond_energies(frame::Ptr{toda_frame}, x::Ptr{Cdouble},
        energies::Ptr{Cdouble})::Cvoid
toda_frame_force_of_tensions(frame, tensions, force) =
    @ccall library.toda_frame_force_of_tensions(frame::Ptr{toda_frame}, tensions::Ptr{Cdouble},
        force::Ptr{Cdouble})::Cvoid
toda_frame_split_force(frame, x, linear, rest) =
    @ccall library.toda_frame_split_force(frame::Ptr{toda_frame}, x::Ptr{Cdouble},
        linear::Ptr{Cdouble}, rest::Ptr{Cdouble})::Cvoid
toda_frame_linear_flow(frame, h, x, y) =
    @ccall library.toda_frame_linear_flow(frame::Ptr{toda_frame}, h::Cdouble, x::Ptr{Cdouble},
        y::Ptr{Cdouble})::Cvoid
toda_kernel_name(kernel) =
    @ccall library.toda_kernel_name(kernel::Cint)::Cstring
toda_kernel_available(kernel) =
    @ccall library.toda_kernel_available(kernel::Cint)::Cint
toda_kernel_best() =
    @ccall library.toda_kernel_best()::Cint
toda_generator_name(generator) =
    @ccall library.toda_generator_name(generator::Cint)::Cstring
toda_stepper_reseed(stepper, seed, error) =
    @ccall library.toda_stepper_reseed(stepper::Ptr{Cvoid}, seed::UInt64,
        error::Ptr{toda_error})::Cint
toda_stepper_heat(stepper, heat, error) =
    @ccall library.toda_stepper_heat(stepper::Ptr{Cvoid}, heat::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_stepper_exchanged(stepper, energies, error) =
    @ccall library.toda_stepper_exchanged(stepper::Ptr{Cvoid}, energies::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_method_count() =
    @ccall library.toda_method_count()::Csize_t
toda_method_at(index) =
    @ccall library.toda_method_at(index::Csize_t)::Ptr{toda_method}
toda_method_find(method, name, error) =
    @ccall library.toda_method_find(method::Ptr{Ptr{toda_method}}, name::Cstring,
        error::Ptr{toda_error})::Cint
toda_method_from_tableau(method, tableau, error) =
    @ccall library.toda_method_from_tableau(method::Ptr{Ptr{toda_method}},
        tableau::Ptr{toda_tableau}, error::Ptr{toda_error})::Cint
toda_method_from_splitting(method, splitting, error) =
    @ccall library.toda_method_from_splitting(method::Ptr{Ptr{toda_method}},
        splitting::Ptr{toda_splitting}, error::Ptr{toda_error})::Cint
toda_method_free(method) =
    @ccall library.toda_method_free(method::Ptr{toda_method})::Cvoid
toda_stepper_new(stepper, lattice, method, options, error) =
    @ccall library.toda_stepper_new(stepper::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        method::Ptr{toda_method}, options::Ptr{toda_stepper_options}, error::Ptr{toda_error})::Cint
toda_stepper_new_named(stepper, lattice, name, options, error) =
    @ccall library.toda_stepper_new_named(stepper::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        name::Cstring, options::Ptr{toda_stepper_options}, error::Ptr{toda_error})::Cint
toda_stepper_free(stepper) =
    @ccall library.toda_stepper_free(stepper::Ptr{Cvoid})::Cvoid
toda_stepper_method(stepper) =
    @ccall library.toda_stepper_method(stepper::Ptr{Cvoid})::Ptr{toda_method}
toda_stepper_get_options(stepper) =
    @ccall library.toda_stepper_get_options(stepper::Ptr{Cvoid})::Ptr{toda_stepper_options}
toda_stepper_values(stepper, count) =
    @ccall library.toda_stepper_values(stepper::Ptr{Cvoid}, count::Ptr{Csize_t})::Ptr{Cdouble}
toda_stepper_forces(stepper) =
    @ccall library.toda_stepper_forces(stepper::Ptr{Cvoid})::UInt64
toda_stepper_step(stepper, dt, error) =
    @ccall library.toda_stepper_step(stepper::Ptr{Cvoid}, dt::Cdouble, error::Ptr{toda_error})::Cint
toda_stepper_run(stepper, dt, count, observer, error) =
    @ccall library.toda_stepper_run(stepper::Ptr{Cvoid}, dt::Cdouble, count::UInt64,
        observer::Ptr{toda_observer}, error::Ptr{toda_error})::Cint
toda_stepper_advance(stepper, time, dt, observer, error) =
    @ccall library.toda_stepper_advance(stepper::Ptr{Cvoid}, time::Cdouble, dt::Cdouble,
        observer::Ptr{toda_observer}, error::Ptr{toda_error})::Cint
toda_stepper_run_arrays(stepper, q, p, dt, count, error) =
    @ccall library.toda_stepper_run_arrays(stepper::Ptr{Cvoid}, q::Ptr{Cdouble}, p::Ptr{Cdouble},
        dt::Cdouble, count::UInt64, error::Ptr{toda_error})::Cint
toda_stepper_run_arrays_observed(stepper, q, p, dt, count, observer, error) =
    @ccall library.toda_stepper_run_arrays_observed(stepper::Ptr{Cvoid}, q::Ptr{Cdouble},
        p::Ptr{Cdouble}, dt::Cdouble, count::UInt64, observer::Ptr{toda_observer},
        error::Ptr{toda_error})::Cint
toda_stepper_crop(stepper, first, count, error) =
    @ccall library.toda_stepper_crop(stepper::Ptr{Cvoid}, first::Int64, count::Csize_t,
        error::Ptr{toda_error})::Cint
toda_polarity_name(polarity) =
    @ccall library.toda_polarity_name(polarity::Cint)::Cstring
toda_wave_new_solitary(wave, lattice, speed, position, polarity, error) =
    @ccall library.toda_wave_new_solitary(wave::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        speed::Cdouble, position::Cdouble, polarity::Cint, error::Ptr{toda_error})::Cint
toda_lattice_set_solitary(lattice, speed, position, polarity, error) =
    @ccall library.toda_lattice_set_solitary(lattice::Ptr{Cvoid}, speed::Cdouble, position::Cdouble,
        polarity::Cint, error::Ptr{toda_error})::Cint
toda_wave_free(wave) =
    @ccall library.toda_wave_free(wave::Ptr{Cvoid})::Cvoid
toda_wave_lattice(wave) =
    @ccall library.toda_wave_lattice(wave::Ptr{Cvoid})::Ptr{Cvoid}
toda_wave_at(wave, time, lattice, estimate, error) =
    @ccall library.toda_wave_at(wave::Ptr{Cvoid}, time::Cdouble, lattice::Ptr{Ptr{Cvoid}},
        estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_wave_describe(wave) =
    @ccall library.toda_wave_describe(wave::Ptr{Cvoid})::Ptr{toda_wave_summary}
toda_convention_name(convention) =
    @ccall library.toda_convention_name(convention::Cint)::Cstring
toda_region_name(region) =
    @ccall library.toda_region_name(region::Cint)::Cstring
toda_solver_name(solver) =
    @ccall library.toda_solver_name(solver::Cint)::Cstring
toda_sorted_norm(x, count, fraction, norm, error) =
    @ccall library.toda_sorted_norm(x::Ptr{Cdouble}, count::Csize_t, fraction::Cdouble,
        norm::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_sorted_error(x, truth, count, background, fraction, absolute, relative, error) =
    @ccall library.toda_sorted_error(x::Ptr{Cdouble}, truth::Ptr{Cdouble}, count::Csize_t,
        background::Cdouble, fraction::Cdouble, absolute::Ptr{Cdouble}, relative::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_reference_new(reference, data, time, options, error) =
    @ccall library.toda_reference_new(reference::Ptr{Ptr{Cvoid}}, data::Ptr{Cvoid}, time::Cdouble,
        options::Ptr{toda_reference_options}, error::Ptr{toda_error})::Cint
toda_reference_new_times(references, data, count, times, options, error) =
    @ccall library.toda_reference_new_times(references::Ptr{Ptr{Cvoid}}, data::Ptr{Cvoid},
        count::Csize_t, times::Ptr{Cdouble}, options::Ptr{toda_reference_options},
        error::Ptr{toda_error})::Cint
toda_reference_free(reference) =
    @ccall library.toda_reference_free(reference::Ptr{Cvoid})::Cvoid
toda_reference_solver(reference) =
    @ccall library.toda_reference_solver(reference::Ptr{Cvoid})::Cint
toda_reference_region(reference, region, first, count, solved) =
    @ccall library.toda_reference_region(reference::Ptr{Cvoid}, region::Cint, first::Ptr{Int64},
        count::Ptr{Csize_t}, solved::Ptr{Csize_t})::Cvoid
toda_reference_get(reference, first, count, x, y, estimate, error) =
    @ccall library.toda_reference_get(reference::Ptr{Cvoid}, first::Int64, count::Csize_t,
        x::Ptr{Cdouble}, y::Ptr{Cdouble}, estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_reference_score(reference, lattice, score, error) =
    @ccall library.toda_reference_score(reference::Ptr{Cvoid}, lattice::Ptr{Cvoid},
        score::Ptr{toda_score}, error::Ptr{toda_error})::Cint
toda_reference_score_table(reference, table, score, error) =
    @ccall library.toda_reference_score_table(reference::Ptr{Cvoid}, table::Ptr{Cvoid},
        score::Ptr{toda_score}, error::Ptr{toda_error})::Cint
toda_reference_run(reference, method, dt, options, observer, score, error) =
    @ccall library.toda_reference_run(reference::Ptr{Cvoid}, method::Ptr{toda_method}, dt::Cdouble,
        options::Ptr{toda_stepper_options}, observer::Ptr{toda_observer}, score::Ptr{toda_score},
        error::Ptr{toda_error})::Cint
toda_benchmark(data, method, time, dt, options, score, error) =
    @ccall library.toda_benchmark(data::Ptr{Cvoid}, method::Ptr{toda_method}, time::Cdouble,
        dt::Cdouble, options::Ptr{toda_reference_options}, score::Ptr{toda_score},
        error::Ptr{toda_error})::Cint
toda_verdict_name(verdict) =
    @ccall library.toda_verdict_name(verdict::Cint)::Cstring
toda_check_new(check, method, options, error) =
    @ccall library.toda_check_new(check::Ptr{Ptr{Cvoid}}, method::Ptr{toda_method},
        options::Ptr{toda_stepper_options}, error::Ptr{toda_error})::Cint
toda_check_free(check) =
    @ccall library.toda_check_free(check::Ptr{Cvoid})::Cvoid
toda_check_count(check) =
    @ccall library.toda_check_count(check::Ptr{Cvoid})::Csize_t
toda_check_at(check, index) =
    @ccall library.toda_check_at(check::Ptr{Cvoid}, index::Csize_t)::Ptr{toda_finding}
toda_check_find(check, name) =
    @ccall library.toda_check_find(check::Ptr{Cvoid}, name::Cstring)::Ptr{toda_finding}
toda_check_failures(check) =
    @ccall library.toda_check_failures(check::Ptr{Cvoid})::Csize_t
toda_quantity_name(quantity) =
    @ccall library.toda_quantity_name(quantity::Cint)::Cstring
toda_stepper_measure(stepper, measurement, error) =
    @ccall library.toda_stepper_measure(stepper::Ptr{Cvoid}, measurement::Ptr{toda_measurement},
        error::Ptr{toda_error})::Cint
toda_stepper_measurement(stepper, index) =
    @ccall library.toda_stepper_measurement(stepper::Ptr{Cvoid},
        index::Csize_t)::Ptr{toda_measurement}
toda_stepper_clear_measurements(stepper, error) =
    @ccall library.toda_stepper_clear_measurements(stepper::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_stepper_collect(stepper, index, statistics, error) =
    @ccall library.toda_stepper_collect(stepper::Ptr{Cvoid}, index::Csize_t, statistics::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_statistics_new(statistics, error) =
    @ccall library.toda_statistics_new(statistics::Ptr{Ptr{Cvoid}}, error::Ptr{toda_error})::Cint
toda_statistics_free(statistics) =
    @ccall library.toda_statistics_free(statistics::Ptr{Cvoid})::Cvoid
toda_statistics_add(statistics, row, count, values, error) =
    @ccall library.toda_statistics_add(statistics::Ptr{Cvoid}, row::Csize_t, count::Csize_t,
        values::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_statistics_add_spectrum(statistics, row, member, count, energies, error) =
    @ccall library.toda_statistics_add_spectrum(statistics::Ptr{Cvoid}, row::Csize_t,
        member::UInt64, count::Csize_t, energies::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_statistics_merge(statistics, other, error) =
    @ccall library.toda_statistics_merge(statistics::Ptr{Cvoid}, other::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_statistics_shape(statistics, rows, columns) =
    @ccall library.toda_statistics_shape(statistics::Ptr{Cvoid}, rows::Ptr{Csize_t},
        columns::Ptr{Csize_t})::Cvoid
toda_statistics_index(statistics, column) =
    @ccall library.toda_statistics_index(statistics::Ptr{Cvoid}, column::Csize_t)::Int64
toda_statistics_members(statistics, row) =
    @ccall library.toda_statistics_members(statistics::Ptr{Cvoid}, row::Csize_t)::UInt64
toda_statistics_get(statistics, row, means, errors, too_short, error) =
    @ccall library.toda_statistics_get(statistics::Ptr{Cvoid}, row::Csize_t, means::Ptr{Cdouble},
        errors::Ptr{Cdouble}, too_short::Ptr{Cint}, error::Ptr{toda_error})::Cint
toda_statistics_warnings(statistics) =
    @ccall library.toda_statistics_warnings(statistics::Ptr{Cvoid})::Ptr{Cvoid}
toda_statistics_encode(statistics, bytes, size, error) =
    @ccall library.toda_statistics_encode(statistics::Ptr{Cvoid}, bytes::Ptr{Cvoid},
        size::Ptr{Csize_t}, error::Ptr{toda_error})::Cint
toda_statistics_parse(statistics, bytes, size, error) =
    @ccall library.toda_statistics_parse(statistics::Ptr{Ptr{Cvoid}}, bytes::Ptr{Cvoid},
        size::Csize_t, error::Ptr{toda_error})::Cint
toda_member_seed(seed, member) =
    @ccall library.toda_member_seed(seed::UInt64, member::UInt64)::UInt64
toda_ensemble_new(ensemble, lattices, count, method, options, error) =
    @ccall library.toda_ensemble_new(ensemble::Ptr{Ptr{Cvoid}}, lattices::Ptr{Ptr{Cvoid}},
        count::Csize_t, method::Ptr{toda_method}, options::Ptr{toda_stepper_options},
        error::Ptr{toda_error})::Cint
toda_ensemble_from_steppers(ensemble, steppers, count, threads, error) =
    @ccall library.toda_ensemble_from_steppers(ensemble::Ptr{Ptr{Cvoid}}, steppers::Ptr{Ptr{Cvoid}},
        count::Csize_t, threads::Cint, error::Ptr{toda_error})::Cint
toda_ensemble_free(ensemble) =
    @ccall library.toda_ensemble_free(ensemble::Ptr{Cvoid})::Cvoid
toda_ensemble_run(ensemble, dt, count, error) =
    @ccall library.toda_ensemble_run(ensemble::Ptr{Cvoid}, dt::Cdouble, count::UInt64,
        error::Ptr{toda_error})::Cint
toda_ensemble_advance(ensemble, time, dt, error) =
    @ccall library.toda_ensemble_advance(ensemble::Ptr{Cvoid}, time::Cdouble, dt::Cdouble,
        error::Ptr{toda_error})::Cint
toda_ensemble_run_observed(ensemble, dt, count, observer, error) =
    @ccall library.toda_ensemble_run_observed(ensemble::Ptr{Cvoid}, dt::Cdouble, count::UInt64,
        observer::Ptr{toda_ensemble_observer}, error::Ptr{toda_error})::Cint
toda_ensemble_advance_observed(ensemble, time, dt, observer, error) =
    @ccall library.toda_ensemble_advance_observed(ensemble::Ptr{Cvoid}, time::Cdouble, dt::Cdouble,
        observer::Ptr{toda_ensemble_observer}, error::Ptr{toda_error})::Cint
toda_ensemble_sample(ensemble, index) =
    @ccall library.toda_ensemble_sample(ensemble::Ptr{Cvoid}, index::Csize_t)::Ptr{Cvoid}
toda_ensemble_status(ensemble, index, error) =
    @ccall library.toda_ensemble_status(ensemble::Ptr{Cvoid}, index::Csize_t,
        error::Ptr{toda_error})::Cint
toda_ensemble_set_status(ensemble, index, why, error) =
    @ccall library.toda_ensemble_set_status(ensemble::Ptr{Cvoid}, index::Csize_t,
        why::Ptr{toda_error}, error::Ptr{toda_error})::Cint
toda_ensemble_stepper(ensemble, index) =
    @ccall library.toda_ensemble_stepper(ensemble::Ptr{Cvoid}, index::Csize_t)::Ptr{Cvoid}
toda_ensemble_lattice(ensemble, index) =
    @ccall library.toda_ensemble_lattice(ensemble::Ptr{Cvoid}, index::Csize_t)::Ptr{Cvoid}
toda_ensemble_count(ensemble) =
    @ccall library.toda_ensemble_count(ensemble::Ptr{Cvoid})::Csize_t
toda_ensemble_measure(ensemble, measurement, error) =
    @ccall library.toda_ensemble_measure(ensemble::Ptr{Cvoid}, measurement::Ptr{toda_measurement},
        error::Ptr{toda_error})::Cint
toda_ensemble_collect(ensemble, index, statistics, error) =
    @ccall library.toda_ensemble_collect(ensemble::Ptr{Cvoid}, index::Csize_t,
        statistics::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_checkpoint_save(stepper, path, note, note_size, error) =
    @ccall library.toda_checkpoint_save(stepper::Ptr{Cvoid}, path::Cstring, note::Ptr{Cvoid},
        note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_encode(stepper, bytes, size, note, note_size, error) =
    @ccall library.toda_checkpoint_encode(stepper::Ptr{Cvoid}, bytes::Ptr{Cvoid},
        size::Ptr{Csize_t}, note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_save_lattice(lattice, path, note, note_size, error) =
    @ccall library.toda_checkpoint_save_lattice(lattice::Ptr{Cvoid}, path::Cstring,
        note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_encode_lattice(lattice, bytes, size, note, note_size, error) =
    @ccall library.toda_checkpoint_encode_lattice(lattice::Ptr{Cvoid}, bytes::Ptr{Cvoid},
        size::Ptr{Csize_t}, note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_save_ensemble(ensemble, path, note, note_size, error) =
    @ccall library.toda_checkpoint_save_ensemble(ensemble::Ptr{Cvoid}, path::Cstring,
        note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_encode_ensemble(ensemble, bytes, size, note, note_size, error) =
    @ccall library.toda_checkpoint_encode_ensemble(ensemble::Ptr{Cvoid}, bytes::Ptr{Cvoid},
        size::Ptr{Csize_t}, note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_save_joined(parts, size, path, note, note_size, error) =
    @ccall library.toda_checkpoint_save_joined(parts::Ptr{Cvoid}, size::Csize_t, path::Cstring,
        note::Ptr{Cvoid}, note_size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_load(lattice, stepper, path, options, error) =
    @ccall library.toda_checkpoint_load(lattice::Ptr{Ptr{Cvoid}}, stepper::Ptr{Ptr{Cvoid}},
        path::Cstring, options::Ptr{toda_restore_options}, error::Ptr{toda_error})::Cint
toda_checkpoint_open(checkpoint, path, error) =
    @ccall library.toda_checkpoint_open(checkpoint::Ptr{Ptr{Cvoid}}, path::Cstring,
        error::Ptr{toda_error})::Cint
toda_checkpoint_parse(checkpoint, bytes, size, error) =
    @ccall library.toda_checkpoint_parse(checkpoint::Ptr{Ptr{Cvoid}}, bytes::Ptr{Cvoid},
        size::Csize_t, error::Ptr{toda_error})::Cint
toda_checkpoint_free(checkpoint) =
    @ccall library.toda_checkpoint_free(checkpoint::Ptr{Cvoid})::Cvoid
toda_checkpoint_method(checkpoint) =
    @ccall library.toda_checkpoint_method(checkpoint::Ptr{Cvoid})::Cstring
toda_checkpoint_note(checkpoint, size) =
    @ccall library.toda_checkpoint_note(checkpoint::Ptr{Cvoid}, size::Ptr{Csize_t})::Ptr{Cvoid}
toda_checkpoint_restore(lattice, stepper, checkpoint, options, error) =
    @ccall library.toda_checkpoint_restore(lattice::Ptr{Ptr{Cvoid}}, stepper::Ptr{Ptr{Cvoid}},
        checkpoint::Ptr{Cvoid}, options::Ptr{toda_restore_options}, error::Ptr{toda_error})::Cint
toda_checkpoint_members(checkpoint) =
    @ccall library.toda_checkpoint_members(checkpoint::Ptr{Cvoid})::Csize_t
toda_checkpoint_restore_ensemble(ensemble, checkpoint, first, count, options, error) =
    @ccall library.toda_checkpoint_restore_ensemble(ensemble::Ptr{Ptr{Cvoid}},
        checkpoint::Ptr{Cvoid}, first::Csize_t, count::Csize_t, options::Ptr{toda_restore_options},
        error::Ptr{toda_error})::Cint
toda_choose(choice, lattices, count, goal, options, error) =
    @ccall library.toda_choose(choice::Ptr{toda_choice}, lattices::Ptr{Ptr{Cvoid}}, count::Csize_t,
        goal::Ptr{toda_goal}, options::Ptr{toda_stepper_options}, error::Ptr{toda_error})::Cint
toda_extended_new(extended, lattice, options, error) =
    @ccall library.toda_extended_new(extended::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        options::Ptr{toda_extended_options}, error::Ptr{toda_error})::Cint
toda_extended_free(extended) =
    @ccall library.toda_extended_free(extended::Ptr{Cvoid})::Cvoid
toda_extended_advance(extended, time, error) =
    @ccall library.toda_extended_advance(extended::Ptr{Cvoid}, time::Cdouble,
        error::Ptr{toda_error})::Cint
toda_extended_time(extended) =
    @ccall library.toda_extended_time(extended::Ptr{Cvoid})::Cdouble
toda_extended_range(extended, first, count) =
    @ccall library.toda_extended_range(extended::Ptr{Cvoid}, first::Ptr{Int64},
        count::Ptr{Csize_t})::Cvoid
toda_extended_get(extended, view, first, count, x, y, estimate, error) =
    @ccall library.toda_extended_get(extended::Ptr{Cvoid}, view::Cint, first::Int64, count::Csize_t,
        x::Ptr{Cdouble}, y::Ptr{Cdouble}, estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_data_name(index) =
    @ccall library.toda_data_name(index::Csize_t)::Cstring
toda_data_summary(index) =
    @ccall library.toda_data_summary(index::Csize_t)::Cstring
toda_lattice_set_named(lattice, name, error) =
    @ccall library.toda_lattice_set_named(lattice::Ptr{Cvoid}, name::Cstring,
        error::Ptr{toda_error})::Cint
toda_lattice_new_named(lattice, name, error) =
    @ccall library.toda_lattice_new_named(lattice::Ptr{Ptr{Cvoid}}, name::Cstring,
        error::Ptr{toda_error})::Cint
toda_lattice_set_formula(lattice, text, seed, error) =
    @ccall library.toda_lattice_set_formula(lattice::Ptr{Cvoid}, text::Cstring, seed::UInt64,
        error::Ptr{toda_error})::Cint
toda_solitons_evaluate(solitons, soliton_count, time, first, count, a_minus_half, b, error) =
    @ccall library.toda_solitons_evaluate(solitons::Ptr{toda_soliton}, soliton_count::Csize_t,
        time::Cdouble, first::Int64, count::Csize_t, a_minus_half::Ptr{Cdouble}, b::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_lattice_set_solitons(lattice, solitons, soliton_count, time, error) =
    @ccall library.toda_lattice_set_solitons(lattice::Ptr{Cvoid}, solitons::Ptr{toda_soliton},
        soliton_count::Csize_t, time::Cdouble, error::Ptr{toda_error})::Cint
toda_lattice_add_mode(lattice, mode, amplitude, phase, error) =
    @ccall library.toda_lattice_add_mode(lattice::Ptr{Cvoid}, mode::Csize_t, amplitude::Cdouble,
        phase::Cdouble, error::Ptr{toda_error})::Cint
toda_lattice_add_mode_energy(lattice, mode, energy, phase, error) =
    @ccall library.toda_lattice_add_mode_energy(lattice::Ptr{Cvoid}, mode::Csize_t, energy::Cdouble,
        phase::Cdouble, error::Ptr{toda_error})::Cint
toda_lattice_add_mode_packet(lattice, lowest, highest, energy, seed, error) =
    @ccall library.toda_lattice_add_mode_packet(lattice::Ptr{Cvoid}, lowest::Csize_t,
        highest::Csize_t, energy::Cdouble, seed::UInt64, error::Ptr{toda_error})::Cint
toda_lattice_add_wave_packet(lattice, centre, width, wavenumber, amplitude, error) =
    @ccall library.toda_lattice_add_wave_packet(lattice::Ptr{Cvoid}, centre::Cdouble,
        width::Cdouble, wavenumber::Cdouble, amplitude::Cdouble, error::Ptr{toda_error})::Cint
toda_lattice_add_kick(lattice, site, momentum, error) =
    @ccall library.toda_lattice_add_kick(lattice::Ptr{Cvoid}, site::Int64, momentum::Cdouble,
        error::Ptr{toda_error})::Cint
toda_lattice_add_gaussian(lattice, q_spread, p_spread, seed, error) =
    @ccall library.toda_lattice_add_gaussian(lattice::Ptr{Cvoid}, q_spread::Cdouble,
        p_spread::Cdouble, seed::UInt64, error::Ptr{toda_error})::Cint
toda_lattice_scale_energy(lattice, energy, error) =
    @ccall library.toda_lattice_scale_energy(lattice::Ptr{Cvoid}, energy::Cdouble,
        error::Ptr{toda_error})::Cint
toda_lattice_draw_thermal(lattice, thermal, error) =
    @ccall library.toda_lattice_draw_thermal(lattice::Ptr{Cvoid}, thermal::Ptr{toda_thermal},
        error::Ptr{toda_error})::Cint
toda_lattice_set_thermal(lattice, temperature, seed, error) =
    @ccall library.toda_lattice_set_thermal(lattice::Ptr{Cvoid}, temperature::Cdouble, seed::UInt64,
        error::Ptr{toda_error})::Cint
toda_npy_new(npy, path, options, error) =
    @ccall library.toda_npy_new(npy::Ptr{Ptr{Cvoid}}, path::Cstring, options::Ptr{toda_npy_options},
        error::Ptr{toda_error})::Cint
toda_npy_write(npy, rows, values, error) =
    @ccall library.toda_npy_write(npy::Ptr{Cvoid}, rows::Csize_t, values::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_npy_flush(npy, error) =
    @ccall library.toda_npy_flush(npy::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_npy_rows(npy) =
    @ccall library.toda_npy_rows(npy::Ptr{Cvoid})::UInt64
toda_npy_width(npy) =
    @ccall library.toda_npy_width(npy::Ptr{Cvoid})::Csize_t
toda_npy_free(npy) =
    @ccall library.toda_npy_free(npy::Ptr{Cvoid})::Cvoid
toda_lattice_energy(lattice, energy, error) =
    @ccall library.toda_lattice_energy(lattice::Ptr{Cvoid}, energy::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_lattice_forces(lattice, first, count, forces, error) =
    @ccall library.toda_lattice_forces(lattice::Ptr{Cvoid}, first::Int64, count::Csize_t,
        forces::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_momentum(lattice, momentum, error) =
    @ccall library.toda_lattice_momentum(lattice::Ptr{Cvoid}, momentum::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_lattice_site_energies(lattice, first, count, energies, error) =
    @ccall library.toda_lattice_site_energies(lattice::Ptr{Cvoid}, first::Int64, count::Csize_t,
        energies::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_heat_currents(lattice, first, count, currents, error) =
    @ccall library.toda_lattice_heat_currents(lattice::Ptr{Cvoid}, first::Int64, count::Csize_t,
        currents::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_modes_new(modes, lattice, error) =
    @ccall library.toda_modes_new(modes::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_modes_free(modes) =
    @ccall library.toda_modes_free(modes::Ptr{Cvoid})::Cvoid
toda_modes_frequency(modes, mode) =
    @ccall library.toda_modes_frequency(modes::Ptr{Cvoid}, mode::Csize_t)::Cdouble
toda_modes_energies(modes, lattice, count, energies, error) =
    @ccall library.toda_modes_energies(modes::Ptr{Cvoid}, lattice::Ptr{Cvoid}, count::Csize_t,
        energies::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_modes_amplitudes(modes, lattice, count, real, imaginary, error) =
    @ccall library.toda_modes_amplitudes(modes::Ptr{Cvoid}, lattice::Ptr{Cvoid}, count::Csize_t,
        real::Ptr{Cdouble}, imaginary::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_spectral_entropy(count, energies, entropy, error) =
    @ccall library.toda_spectral_entropy(count::Csize_t, energies::Ptr{Cdouble},
        entropy::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_participation_number(count, energies, number, error) =
    @ccall library.toda_participation_number(count::Csize_t, energies::Ptr{Cdouble},
        number::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_integrals(lattice, count, integrals, error) =
    @ccall library.toda_lattice_integrals(lattice::Ptr{Cvoid}, count::Csize_t,
        integrals::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_lax_spectrum(lattice, capacity, eigenvalues, count, error) =
    @ccall library.toda_lattice_lax_spectrum(lattice::Ptr{Cvoid}, capacity::Csize_t,
        eigenvalues::Ptr{Cdouble}, count::Ptr{Csize_t}, error::Ptr{toda_error})::Cint
toda_wave_new_orbit(orbit, guess, frequency, error) =
    @ccall library.toda_wave_new_orbit(orbit::Ptr{Ptr{Cvoid}}, guess::Ptr{Cvoid},
        frequency::Cdouble, error::Ptr{toda_error})::Cint
toda_wave_multipliers(orbit, real, imaginary, error) =
    @ccall library.toda_wave_multipliers(orbit::Ptr{Cvoid}, real::Ptr{Cdouble},
        imaginary::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_branch_new(branch, orbit, options, error) =
    @ccall library.toda_branch_new(branch::Ptr{Ptr{Cvoid}}, orbit::Ptr{Cvoid},
        options::Ptr{toda_branch_options}, error::Ptr{toda_error})::Cint
toda_branch_next(branch, orbit, error) =
    @ccall library.toda_branch_next(branch::Ptr{Cvoid}, orbit::Ptr{Ptr{Cvoid}},
        error::Ptr{toda_error})::Cint
toda_branch_free(branch) =
    @ccall library.toda_branch_free(branch::Ptr{Cvoid})::Cvoid
toda_ring_new(ring, lattice, options, error) =
    @ccall library.toda_ring_new(ring::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        options::Ptr{toda_ring_options}, error::Ptr{toda_error})::Cint
toda_ring_free(ring) =
    @ccall library.toda_ring_free(ring::Ptr{Cvoid})::Cvoid
toda_ring_solve(ring, time, view, first, count, x, y, estimate, error) =
    @ccall library.toda_ring_solve(ring::Ptr{Cvoid}, time::Cdouble, view::Cint, first::Int64,
        count::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble}, estimate::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_ring_solve_times(ring, time_count, times, view, first, count, x, y, estimate, error) =
    @ccall library.toda_ring_solve_times(ring::Ptr{Cvoid}, time_count::Csize_t, times::Ptr{Cdouble},
        view::Cint, first::Int64, count::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
        estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_lattice_set_cnoidal(lattice, mode, modulus, time, error) =
    @ccall library.toda_lattice_set_cnoidal(lattice::Ptr{Cvoid}, mode::Csize_t, modulus::Cdouble,
        time::Cdouble, error::Ptr{toda_error})::Cint
toda_lattice_actions(lattice, count, actions, error) =
    @ccall library.toda_lattice_actions(lattice::Ptr{Cvoid}, count::Csize_t, actions::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_scattering_new(scattering, lattice, options, error) =
    @ccall library.toda_scattering_new(scattering::Ptr{Ptr{Cvoid}}, lattice::Ptr{Cvoid},
        options::Ptr{toda_scattering_options}, error::Ptr{toda_error})::Cint
toda_scattering_free(scattering) =
    @ccall library.toda_scattering_free(scattering::Ptr{Cvoid})::Cvoid
toda_scattering_count(scattering) =
    @ccall library.toda_scattering_count(scattering::Ptr{Cvoid})::Csize_t
toda_scattering_bound_state(scattering, index, state, error) =
    @ccall library.toda_scattering_bound_state(scattering::Ptr{Cvoid}, index::Csize_t,
        state::Ptr{toda_bound_state}, error::Ptr{toda_error})::Cint
toda_scattering_speed(scattering) =
    @ccall library.toda_scattering_speed(scattering::Ptr{Cvoid})::Cdouble
toda_scattering_evaluate(scattering, which, count, z, values, error) =
    @ccall library.toda_scattering_evaluate(scattering::Ptr{Cvoid}, which::Cint, count::Csize_t,
        z::Ptr{Cdouble}, values::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_scattering_range(scattering, time, threshold, first, count, error) =
    @ccall library.toda_scattering_range(scattering::Ptr{Cvoid}, time::Cdouble, threshold::Cdouble,
        first::Ptr{Int64}, count::Ptr{Csize_t}, error::Ptr{toda_error})::Cint
toda_scattering_solve(scattering, time, first, count, a_minus_half, b, estimate, error) =
    @ccall library.toda_scattering_solve(scattering::Ptr{Cvoid}, time::Cdouble, first::Int64,
        count::Csize_t, a_minus_half::Ptr{Cdouble}, b::Ptr{Cdouble}, estimate::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_scattering_solve_points(scattering, count, sites, times, a_minus_half, b, estimate, error) =
    @ccall library.toda_scattering_solve_points(scattering::Ptr{Cvoid}, count::Csize_t,
        sites::Ptr{Int64}, times::Ptr{Cdouble}, a_minus_half::Ptr{Cdouble}, b::Ptr{Cdouble},
        estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_scattering_solve_view(scattering, time, view, first, count, x, y, estimate, error) =
    @ccall library.toda_scattering_solve_view(scattering::Ptr{Cvoid}, time::Cdouble, view::Cint,
        first::Int64, count::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble}, estimate::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_scattering_solve_points_view(scattering, view, count, sites, times, x, y, estimate, error) =
    @ccall library.toda_scattering_solve_points_view(scattering::Ptr{Cvoid}, view::Cint,
        count::Csize_t, sites::Ptr{Int64}, times::Ptr{Cdouble}, x::Ptr{Cdouble}, y::Ptr{Cdouble},
        estimate::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_option_at(index) =
    @ccall library.toda_option_at(index::Csize_t)::Ptr{toda_option}
toda_option_choice(name, index) =
    @ccall library.toda_option_choice(name::Cstring, index::Csize_t)::Cstring
toda_option_choice_summary(name, index) =
    @ccall library.toda_option_choice_summary(name::Cstring, index::Csize_t)::Cstring
toda_study_new(study, error) =
    @ccall library.toda_study_new(study::Ptr{Ptr{Cvoid}}, error::Ptr{toda_error})::Cint
toda_study_free(study) =
    @ccall library.toda_study_free(study::Ptr{Cvoid})::Cvoid
toda_study_set(study, name, text, error) =
    @ccall library.toda_study_set(study::Ptr{Cvoid}, name::Cstring, text::Cstring,
        error::Ptr{toda_error})::Cint
toda_study_set_numbers(study, name, count, values, error) =
    @ccall library.toda_study_set_numbers(study::Ptr{Cvoid}, name::Cstring, count::Csize_t,
        values::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_study_set_table(study, name, columns, rows, values, error) =
    @ccall library.toda_study_set_table(study::Ptr{Cvoid}, name::Cstring, columns::Cstring,
        rows::Csize_t, values::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_study_set_lattice(study, lattice, error) =
    @ccall library.toda_study_set_lattice(study::Ptr{Cvoid}, lattice::Ptr{Cvoid},
        error::Ptr{toda_error})::Cint
toda_study_add_method(study, method, error) =
    @ccall library.toda_study_add_method(study::Ptr{Cvoid}, method::Ptr{toda_method},
        error::Ptr{toda_error})::Cint
toda_study_add_quantity(study, name, count, measure, context, error) =
    @ccall library.toda_study_add_quantity(study::Ptr{Cvoid}, name::Cstring, count::Csize_t,
        measure::Ptr{Cvoid}, context::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_study_get(study, name) =
    @ccall library.toda_study_get(study::Ptr{Cvoid}, name::Cstring)::Cstring
toda_study_lattice(study, member, lattice, error) =
    @ccall library.toda_study_lattice(study::Ptr{Cvoid}, member::UInt64, lattice::Ptr{Ptr{Cvoid}},
        error::Ptr{toda_error})::Cint
toda_study_stepping(study, method, stepping, error) =
    @ccall library.toda_study_stepping(study::Ptr{Cvoid}, method::Ptr{toda_method},
        stepping::Ptr{toda_stepper_options}, error::Ptr{toda_error})::Cint
toda_study_check(study, error) =
    @ccall library.toda_study_check(study::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_study_set_host(study, host, error) =
    @ccall library.toda_study_set_host(study::Ptr{Cvoid}, host::Ptr{toda_study_host},
        error::Ptr{toda_error})::Cint
toda_study_prepare(study, error) =
    @ccall library.toda_study_prepare(study::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_study_run(study, error) =
    @ccall library.toda_study_run(study::Ptr{Cvoid}, error::Ptr{toda_error})::Cint
toda_study_stop(study) =
    @ccall library.toda_study_stop(study::Ptr{Cvoid})::Cvoid
toda_study_save_soon(study) =
    @ccall library.toda_study_save_soon(study::Ptr{Cvoid})::Cvoid
toda_study_save(study, path, error) =
    @ccall library.toda_study_save(study::Ptr{Cvoid}, path::Cstring, error::Ptr{toda_error})::Cint
toda_study_set_note(study, note, note_size, error) =
    @ccall library.toda_study_set_note(study::Ptr{Cvoid}, note::Ptr{Cvoid}, note_size::Csize_t,
        error::Ptr{toda_error})::Cint
toda_study_note(study, size) =
    @ccall library.toda_study_note(study::Ptr{Cvoid}, size::Ptr{Csize_t})::Ptr{Cvoid}
toda_study_summary(study) =
    @ccall library.toda_study_summary(study::Ptr{Cvoid})::Ptr{toda_summary}
toda_study_column(study, index) =
    @ccall library.toda_study_column(study::Ptr{Cvoid}, index::Csize_t)::Ptr{toda_column}
toda_study_word(study, index) =
    @ccall library.toda_study_word(study::Ptr{Cvoid}, index::Csize_t)::Ptr{toda_column}
toda_study_rows(study) =
    @ccall library.toda_study_rows(study::Ptr{Cvoid})::Csize_t
toda_study_values(study) =
    @ccall library.toda_study_values(study::Ptr{Cvoid})::Ptr{Cdouble}
toda_study_read(study, name, values, error) =
    @ccall library.toda_study_read(study::Ptr{Cvoid}, name::Cstring, values::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_study_record(study, index) =
    @ccall library.toda_study_record(study::Ptr{Cvoid}, index::Csize_t)::Cstring
toda_study_warnings(study) =
    @ccall library.toda_study_warnings(study::Ptr{Cvoid})::Ptr{Cvoid}
toda_method_tangent(method, splitting, error) =
    @ccall library.toda_method_tangent(method::Ptr{Ptr{toda_method}}, splitting::Ptr{toda_method},
        error::Ptr{toda_error})::Cint
toda_tangent_set(stepper, dr, dp, error) =
    @ccall library.toda_tangent_set(stepper::Ptr{Cvoid}, dr::Ptr{Cdouble}, dp::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_tangent_get(stepper, dr, dp, log_length, error) =
    @ccall library.toda_tangent_get(stepper::Ptr{Cvoid}, dr::Ptr{Cdouble}, dp::Ptr{Cdouble},
        log_length::Ptr{Cdouble}, error::Ptr{toda_error})::Cint
toda_tangent_lyapunov(stepper, exponent, error) =
    @ccall library.toda_tangent_lyapunov(stepper::Ptr{Cvoid}, exponent::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_method_tangents(method, splitting, count, kind, error) =
    @ccall library.toda_method_tangents(method::Ptr{Ptr{toda_method}}, splitting::Ptr{toda_method},
        count::Csize_t, kind::Cint, error::Ptr{toda_error})::Cint
toda_method_tangent_named(method, name, error) =
    @ccall library.toda_method_tangent_named(method::Ptr{Ptr{toda_method}}, name::Cstring,
        error::Ptr{toda_error})::Cint
toda_tangent_count(stepper) =
    @ccall library.toda_tangent_count(stepper::Ptr{Cvoid})::Csize_t
toda_tangent_spectrum(stepper, exponents, error) =
    @ccall library.toda_tangent_spectrum(stepper::Ptr{Cvoid}, exponents::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_tangent_alignment(stepper, log_gali, error) =
    @ccall library.toda_tangent_alignment(stepper::Ptr{Cvoid}, log_gali::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_tangent_matrix(stepper, matrix, error) =
    @ccall library.toda_tangent_matrix(stepper::Ptr{Cvoid}, matrix::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_tangent_set_vectors(stepper, vectors, error) =
    @ccall library.toda_tangent_set_vectors(stepper::Ptr{Cvoid}, vectors::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_tangent_get_vectors(stepper, vectors, error) =
    @ccall library.toda_tangent_get_vectors(stepper::Ptr{Cvoid}, vectors::Ptr{Cdouble},
        error::Ptr{toda_error})::Cint
toda_thread_count(threads) =
    @ccall library.toda_thread_count(threads::Cint)::Cint
toda_run_jobs(threads, count, job, context) =
    @ccall library.toda_run_jobs(threads::Cint, count::Csize_t, job::Ptr{Cvoid},
        context::Ptr{Cvoid})::Cvoid
toda_version() =
    @ccall library.toda_version()::Cstring
# generate.py writes up to here.

end
