! libtoda for Fortran 2018. Compile this file with your program, and link with -ltoda.
!
! Every name is that of the C headers, which document it. An opaque object is a type(c_ptr), a
! pointer that may be NULL is an optional argument, strings are Fortran's, and a struct starts
! with its size set and its defaults in place.
module toda
    use, intrinsic :: iso_c_binding
    implicit none

    ! The structs' default sizes are those of a 64-bit machine; elsewhere this does not compile.
    integer(merge(c_int, -1, bit_size(0_c_size_t) == 64)), parameter, private :: needs_64_bits = 0
    private :: frame_array

    ! bindings/abi/generate.py writes from here.
    integer(c_int), parameter :: TODA_MESSAGE_SIZE = 508
    integer(c_int), parameter :: TODA_ALL_THREADS = -1
    integer(c_int), parameter :: TODA_MAX_THREADS = 1024
    integer(c_int), parameter :: TODA_MAX_SITES = 134217728
    integer(c_int64_t), parameter :: TODA_MAX_SITE_NUMBER = 4503599627370496_c_int64_t
    integer(c_int), parameter :: TODA_MAX_FORMULA = 4096
    integer(c_int), parameter :: TODA_MAX_NESTING = 64
    integer(c_int), parameter :: TODA_MAX_NAMES = 256
    integer(c_int), parameter :: TODA_MAX_WARNINGS = 8
    integer(c_int64_t), parameter :: TODA_CSV_MAX_BYTES = 17179869184_c_int64_t
    integer(c_int), parameter :: TODA_CSV_MAX_LINE = 65536
    integer(c_int), parameter :: TODA_CSV_NUMBER_SIZE = 32
    integer(c_int), parameter :: TODA_PAPER_METHODS = 7
    integer(c_int), parameter :: TODA_MAX_STAGES = 48
    integer(c_int64_t), parameter :: TODA_MAX_STEPS = 9007199254740992_c_int64_t
    real(c_double), parameter :: TODA_BENCHMARK_MAX_TIME = 1e6_c_double
    integer(c_int), parameter :: TODA_MAX_MEASURED = 134217728
    integer(c_int), parameter :: TODA_MAX_MEMBERS = 1048576
    integer(c_int), parameter :: TODA_MAX_NOTE = 1073741824
    integer(c_int), parameter :: TODA_MAX_FORMULA_SITE = 131072
    integer(c_int), parameter :: TODA_MAX_SOLITONS = 128
    integer(c_int), parameter :: TODA_NPY_MAX_HEADER = 10000
    integer(c_int), parameter :: TODA_NPY_MAX_FIELDS = 256
    integer(c_int), parameter :: TODA_MAX_MODES = 4194304
    integer(c_int), parameter :: TODA_MAX_UNEQUAL_MODES = 4096
    integer(c_int), parameter :: TODA_MAX_INTEGRALS = 32
    integer(c_int), parameter :: TODA_MAX_LAX_PARTICLES = 16384
    integer(c_int), parameter :: TODA_MAX_ORBIT_PARTICLES = 2048
    integer(c_int), parameter :: TODA_RING_MAX_PARTICLES = 2048
    real(c_double), parameter :: TODA_RING_MAX_TIME = 1e15_c_double
    real(c_double), parameter :: TODA_RING_MAX_STRAIN = 200.0_c_double
    real(c_double), parameter :: TODA_RING_MAX_MOMENTUM = 1e6_c_double
    integer(c_int), parameter :: TODA_SCATTERING_MAX_WIDTH = 4096
    integer(c_int), parameter :: TODA_SCATTERING_MAX_SOLITONS = 1024
    real(c_double), parameter :: TODA_SCATTERING_MAX_AMPLITUDE = 100.0_c_double
    real(c_double), parameter :: TODA_SCATTERING_MIN_A = 1e-6_c_double
    real(c_double), parameter :: TODA_SCATTERING_MAX_TIME = 1e12_c_double
    integer(c_int64_t), parameter :: TODA_SCATTERING_MAX_SITE = 1000000000000000_c_int64_t
    integer(c_int), parameter :: TODA_MAX_CASES = 65536
    integer(c_int), parameter :: TODA_MAX_TANGENTS = 4096
    integer(c_int), parameter :: TODA_MAX_ALIGNING = 128
    integer(c_int), parameter :: TODA_VERSION_MAJOR = 1
    integer(c_int), parameter :: TODA_VERSION_MINOR = 2
    integer(c_int), parameter :: TODA_VERSION_PATCH = 0

    integer(c_int), parameter :: TODA_OK = 0
    integer(c_int), parameter :: TODA_STOPPED = 1
    integer(c_int), parameter :: TODA_ERROR_ARGUMENT = 2
    integer(c_int), parameter :: TODA_ERROR_MEMORY = 3
    integer(c_int), parameter :: TODA_ERROR_LIMIT = 4
    integer(c_int), parameter :: TODA_ERROR_UNKNOWN_NAME = 5
    integer(c_int), parameter :: TODA_ERROR_UNSUPPORTED = 6
    integer(c_int), parameter :: TODA_ERROR_BLOWUP = 7
    integer(c_int), parameter :: TODA_ERROR_ACCURACY = 8
    integer(c_int), parameter :: TODA_ERROR_IO = 9
    integer(c_int), parameter :: TODA_ERROR_FORMAT = 10
    integer(c_int), parameter :: TODA_ERROR_TRUNCATED = 11
    integer(c_int), parameter :: TODA_ERROR_CORRUPT = 12
    integer(c_int), parameter :: TODA_ERROR_VERSION = 13
    integer(c_int), parameter :: TODA_ERROR_CALLBACK = 14
    integer(c_int), parameter :: TODA_ERROR_OPTION = 15

    integer(c_int), parameter :: TODA_POTENTIAL_TODA = 0
    integer(c_int), parameter :: TODA_POTENTIAL_HARMONIC = 1
    integer(c_int), parameter :: TODA_POTENTIAL_ALPHA = 2
    integer(c_int), parameter :: TODA_POTENTIAL_BETA = 3
    integer(c_int), parameter :: TODA_POTENTIAL_ALPHA_BETA = 4
    integer(c_int), parameter :: TODA_POTENTIAL_QUARTIC = 5
    integer(c_int), parameter :: TODA_POTENTIAL_MORSE = 6
    integer(c_int), parameter :: TODA_POTENTIAL_LENNARD_JONES = 7
    integer(c_int), parameter :: TODA_POTENTIAL_HERTZ = 8
    integer(c_int), parameter :: TODA_POTENTIAL_CALLBACK = 9
    integer(c_int), parameter :: TODA_POTENTIAL_ROTOR = 10
    integer(c_int), parameter :: TODA_POTENTIAL_FORMULA = 100

    integer(c_int), parameter :: TODA_ENDS_INFINITE = 0
    integer(c_int), parameter :: TODA_ENDS_WINDOW = 1
    integer(c_int), parameter :: TODA_ENDS_FIXED = 2
    integer(c_int), parameter :: TODA_ENDS_PERIODIC = 3
    integer(c_int), parameter :: TODA_ENDS_FREE = 4

    integer(c_int), parameter :: TODA_PARAMETER_STIFFNESS = 0
    integer(c_int), parameter :: TODA_PARAMETER_ALPHA = 1
    integer(c_int), parameter :: TODA_PARAMETER_BETA = 2
    integer(c_int), parameter :: TODA_PARAMETER_DECAY = 3
    integer(c_int), parameter :: TODA_PARAMETER_SPACING = 4
    integer(c_int), parameter :: TODA_PARAMETER_EXPONENT = 5
    integer(c_int), parameter :: TODA_PARAMETER_OVERLAP = 6
    integer(c_int), parameter :: TODA_PARAMETER_ONSITE_K2 = 7
    integer(c_int), parameter :: TODA_PARAMETER_ONSITE_K4 = 8
    integer(c_int), parameter :: TODA_PARAMETER_ONSITE_COSINE = 9
    integer(c_int), parameter :: TODA_PARAMETER_FORCE = 10
    integer(c_int), parameter :: TODA_PARAMETER_DAMPING = 11

    integer(c_int), parameter :: TODA_HOOK_HAS_ENERGY = 1
    integer(c_int), parameter :: TODA_HOOK_IGNORES_MOMENTA = 2

    integer(c_int), parameter :: TODA_WARNING_OTHER = 0
    integer(c_int), parameter :: TODA_WARNING_TABLE = 1
    integer(c_int), parameter :: TODA_WARNING_VIEW = 2
    integer(c_int), parameter :: TODA_WARNING_THERMAL = 3
    integer(c_int), parameter :: TODA_WARNING_ERROR_BAR = 4
    integer(c_int), parameter :: TODA_WARNING_UNSTABLE = 5
    integer(c_int), parameter :: TODA_WARNING_ENERGY = 6
    integer(c_int), parameter :: TODA_WARNING_ACCURACY = 7

    integer(c_int), parameter :: TODA_VIEW_AB = 0
    integer(c_int), parameter :: TODA_VIEW_DEVIATION = 1
    integer(c_int), parameter :: TODA_VIEW_QP = 2
    integer(c_int), parameter :: TODA_VIEW_STRAIN = 3

    integer(c_int), parameter :: TODA_KERNEL_AUTO = 0
    integer(c_int), parameter :: TODA_KERNEL_PORTABLE = 1
    integer(c_int), parameter :: TODA_KERNEL_AVX2 = 2
    integer(c_int), parameter :: TODA_KERNEL_AVX512 = 3
    integer(c_int), parameter :: TODA_KERNEL_NEON = 4

    integer(c_int), parameter :: TODA_GENERATOR_SPLITMIX = 0
    integer(c_int), parameter :: TODA_GENERATOR_PHILOX = 1

    integer(c_int), parameter :: TODA_VARIABLES_QP = 0
    integer(c_int), parameter :: TODA_VARIABLES_AB = 1

    integer(c_int), parameter :: TODA_METHOD_SYMPLECTIC = 1
    integer(c_int), parameter :: TODA_METHOD_REVERSIBLE = 2
    integer(c_int), parameter :: TODA_METHOD_ADAPTIVE = 4
    integer(c_int), parameter :: TODA_METHOD_BATHS = 8
    integer(c_int), parameter :: TODA_METHOD_COMPENSATES = 16
    integer(c_int), parameter :: TODA_METHOD_OUT_OF_PLACE = 32
    integer(c_int), parameter :: TODA_METHOD_NEEDS_Q = 64
    integer(c_int), parameter :: TODA_METHOD_IMPLICIT = 128
    integer(c_int), parameter :: TODA_METHOD_CONSERVES_ENERGY = 256
    integer(c_int), parameter :: TODA_METHOD_NEEDS_LINEAR = 512

    integer(c_int), parameter :: TODA_OBSERVER_SKIP_START = 1
    integer(c_int), parameter :: TODA_OBSERVER_SKIP_END = 2
    integer(c_int), parameter :: TODA_OBSERVER_RISING = 4
    integer(c_int), parameter :: TODA_OBSERVER_FALLING = 8
    integer(c_int), parameter :: TODA_OBSERVER_STOP_AT_EVENT = 16

    integer(c_int), parameter :: TODA_POLARITY_AUTO = 0
    integer(c_int), parameter :: TODA_POLARITY_COMPRESSION = 1
    integer(c_int), parameter :: TODA_POLARITY_RAREFACTION = 2

    integer(c_int), parameter :: TODA_CONVENTION_STATED = 0
    integer(c_int), parameter :: TODA_CONVENTION_TABLES = 1

    integer(c_int), parameter :: TODA_REGION_SOLITON = 0
    integer(c_int), parameter :: TODA_REGION_DISPERSIVE = 1
    integer(c_int), parameter :: TODA_REGION_CHAIN = 2
    integer(c_int), parameter :: TODA_REGION_SOLITON_RIGHT = 3
    integer(c_int), parameter :: TODA_REGION_DISPERSIVE_RIGHT = 4
    integer(c_int), parameter :: TODA_REGION_WHOLE = 5

    integer(c_int), parameter :: TODA_SOLVER_AUTO = 0
    integer(c_int), parameter :: TODA_SOLVER_IST = 1
    integer(c_int), parameter :: TODA_SOLVER_EXTENDED = 2
    integer(c_int), parameter :: TODA_SOLVER_QUICKEST = 3
    integer(c_int), parameter :: TODA_SOLVER_WAVE = 4

    integer(c_int), parameter :: TODA_VERDICT_PASS = 0
    integer(c_int), parameter :: TODA_VERDICT_FAIL = 1
    integer(c_int), parameter :: TODA_VERDICT_NOT_CLAIMED = 2
    integer(c_int), parameter :: TODA_VERDICT_NOT_APPLICABLE = 3

    integer(c_int), parameter :: TODA_QUANTITY_NONE = 0
    integer(c_int), parameter :: TODA_QUANTITY_TEMPERATURE = 1
    integer(c_int), parameter :: TODA_QUANTITY_CURRENTS = 2
    integer(c_int), parameter :: TODA_QUANTITY_SITE_ENERGIES = 3
    integer(c_int), parameter :: TODA_QUANTITY_MODES = 4
    integer(c_int), parameter :: TODA_QUANTITY_HEAT = 5
    integer(c_int), parameter :: TODA_QUANTITY_P = 6
    integer(c_int), parameter :: TODA_QUANTITY_R = 7
    integer(c_int), parameter :: TODA_QUANTITY_Q = 8
    integer(c_int), parameter :: TODA_QUANTITY_ENERGY = 9
    integer(c_int), parameter :: TODA_QUANTITY_MOMENTUM = 10
    integer(c_int), parameter :: TODA_QUANTITY_CURRENT = 11
    integer(c_int), parameter :: TODA_QUANTITY_ENTROPY = 12
    integer(c_int), parameter :: TODA_QUANTITY_PARTICIPATION = 13
    integer(c_int), parameter :: TODA_QUANTITY_INTEGRALS = 14
    integer(c_int), parameter :: TODA_QUANTITY_CUSTOM = 15
    integer(c_int), parameter :: TODA_QUANTITY_EXCHANGED = 16

    integer(c_int), parameter :: TODA_GOAL_FIXED_STEP = 1
    integer(c_int), parameter :: TODA_GOAL_TANGENTS = 2

    integer(c_int), parameter :: TODA_SAMPLER_DIRECT = 0
    integer(c_int), parameter :: TODA_SAMPLER_METROPOLIS = 1

    integer(c_int), parameter :: TODA_MARK_FOLD = 1
    integer(c_int), parameter :: TODA_MARK_STABILITY = 2
    integer(c_int), parameter :: TODA_MARK_BRANCHING = 4

    integer(c_int), parameter :: TODA_REFLECTION_RIGHT = 0
    integer(c_int), parameter :: TODA_REFLECTION_LEFT = 1
    integer(c_int), parameter :: TODA_TRANSMISSION = 2

    integer(c_int), parameter :: TODA_OPTION_TEXT = 0
    integer(c_int), parameter :: TODA_OPTION_SWITCH = 1
    integer(c_int), parameter :: TODA_OPTION_NUMBERS = 2
    integer(c_int), parameter :: TODA_OPTION_RANGE = 3
    integer(c_int), parameter :: TODA_OPTION_ITEMS = 4

    integer(c_int), parameter :: TODA_ROLE_ORIGIN = 0
    integer(c_int), parameter :: TODA_ROLE_SPAN = 1
    integer(c_int), parameter :: TODA_ROLE_QUESTION = 2
    integer(c_int), parameter :: TODA_ROLE_DETAIL = 3
    integer(c_int), parameter :: TODA_ROLE_SAMPLES = 4
    integer(c_int), parameter :: TODA_ROLE_SHAPE = 5
    integer(c_int), parameter :: TODA_ROLE_NAMES = 6
    integer(c_int), parameter :: TODA_ROLE_SITTING = 7
    integer(c_int), parameter :: TODA_ROLE_PROGRAM = 8

    integer(c_int), parameter :: TODA_STAGE_SOLVING = 0
    integer(c_int), parameter :: TODA_STAGE_DRAWING = 1
    integer(c_int), parameter :: TODA_STAGE_WORKING = 2
    integer(c_int), parameter :: TODA_STAGE_SAVING = 3
    integer(c_int), parameter :: TODA_STAGE_FINISHING = 4

    integer(c_int), parameter :: TODA_TABLE_STATE = 0
    integer(c_int), parameter :: TODA_TABLE_TANGENT_MATRIX = 1
    integer(c_int), parameter :: TODA_TABLE_SERIES = 2
    integer(c_int), parameter :: TODA_TABLE_AVERAGES = 3
    integer(c_int), parameter :: TODA_TABLE_CORRELATIONS = 4
    integer(c_int), parameter :: TODA_TABLE_POWER_SPECTRUM = 5
    integer(c_int), parameter :: TODA_TABLE_EVENT_TIMES = 6

    integer(c_int), parameter :: TODA_COLUMN_VALUE = 0
    integer(c_int), parameter :: TODA_COLUMN_ERROR = 1
    integer(c_int), parameter :: TODA_COLUMN_TIME = 2
    integer(c_int), parameter :: TODA_COLUMN_INTEGER = 3
    integer(c_int), parameter :: TODA_COLUMN_WORD = 4
    integer(c_int), parameter :: TODA_COLUMN_SCANNED = 5

    integer(c_int), parameter :: TODA_TANGENTS_ORTHONORMAL = 0
    integer(c_int), parameter :: TODA_TANGENTS_FREE = 1
    integer(c_int), parameter :: TODA_TANGENTS_ALIGNING = 2

    type, bind(c) :: toda_error
        integer(c_int) :: status = 0
        character(kind=c_char) :: message(TODA_MESSAGE_SIZE) = c_null_char
    end type

    type, bind(c) :: toda_coefficients
        integer(c_int) :: parameter = 0
        type(c_ptr) :: values = c_null_ptr
    end type

    type, bind(c) :: toda_drive
        integer(c_int64_t) :: site = 0
        real(c_double) :: amplitude = 0
        real(c_double) :: frequency = 0
        real(c_double) :: phase = 0
    end type

    type, bind(c) :: toda_site_values
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: values = c_null_ptr
        integer(c_int64_t) :: first = 0
        integer(c_size_t) :: count = 0
    end type

    type, bind(c) :: toda_chain
        integer(c_size_t) :: size = 320
        integer(c_int) :: potential = 0
        integer(c_int) :: ends = 0
        integer(c_size_t) :: particles = 0
        integer(c_int64_t) :: first = 0
        real(c_double) :: stiffness = 0
        real(c_double) :: alpha = 0
        real(c_double) :: beta = 0
        real(c_double) :: decay = 0
        real(c_double) :: spacing = 0
        real(c_double) :: exponent = 0
        real(c_double) :: overlap = 0
        type(c_ptr) :: masses = c_null_ptr
        type(c_ptr) :: springs = c_null_ptr
        type(c_funptr) :: callback = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        real(c_double) :: onsite_k2 = 0
        real(c_double) :: onsite_k4 = 0
        real(c_double) :: onsite_cosine = 0
        real(c_double) :: onsite_period = 0
        real(c_double) :: onsite_spacing = 0
        real(c_double) :: force = 0
        real(c_double) :: tension = 0
        real(c_double) :: damping = 0
        type(c_ptr) :: coefficients = c_null_ptr
        integer(c_size_t) :: coefficient_count = 0
        type(c_ptr) :: drives = c_null_ptr
        integer(c_size_t) :: drive_count = 0
        type(c_funptr) :: hook = c_null_funptr
        type(c_ptr) :: hook_context = c_null_ptr
        integer(c_int64_t) :: hook_flags = 0
        type(c_ptr) :: potential_formula = c_null_ptr
        type(c_ptr) :: onsite_formula = c_null_ptr
        type(c_ptr) :: coupling_formula = c_null_ptr
        type(c_ptr) :: force_formula = c_null_ptr
        type(c_ptr) :: friction_formula = c_null_ptr
        type(c_ptr) :: drive_formula = c_null_ptr
        type(c_ptr) :: let = c_null_ptr
        integer(c_int64_t) :: seed = 0
        type(c_ptr) :: columns = c_null_ptr
        integer(c_size_t) :: column_count = 0
    end type

    type, bind(c) :: toda_csv_options
        integer(c_size_t) :: size = 56
        type(c_ptr) :: columns = c_null_ptr
        type(c_ptr) :: name = c_null_ptr
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: from_zero = 0
        integer(c_int) :: coefficients = 0
        integer(c_int) :: name_flags = 0
        integer(c_int) :: reserved = 0
    end type

    type, bind(c) :: toda_frame
        integer(c_size_t) :: size = 136
        integer(c_size_t) :: count = 0
        integer(c_int64_t) :: first = 0
        type(c_ptr) :: x = c_null_ptr
        type(c_ptr) :: y = c_null_ptr
        type(c_ptr) :: history = c_null_ptr
        type(c_ptr) :: values = c_null_ptr
        type(c_ptr) :: scratch = c_null_ptr
        type(c_ptr) :: start_x = c_null_ptr
        type(c_ptr) :: start_y = c_null_ptr
        type(c_ptr) :: start_history = c_null_ptr
        real(c_double) :: time = 0
        integer(c_int64_t) :: step = 0
        integer(c_int64_t) :: age = 0
        real(c_double) :: error = 0
        real(c_double) :: error_power = 0
        integer(c_size_t) :: sites = 0
    end type

    type, bind(c) :: toda_bath
        integer(c_int64_t) :: site = 0
        real(c_double) :: temperature = 0
        real(c_double) :: friction = 0
    end type

    type, bind(c) :: toda_stepper_options
        integer(c_size_t) :: size = 96
        integer(c_int) :: kernel = 0
        integer(c_int) :: threads = 0
        integer(c_int) :: compensated = 0
        integer(c_int) :: fixed_step = 0
        real(c_double) :: tolerance = 0
        type(c_ptr) :: baths = c_null_ptr
        integer(c_size_t) :: bath_count = 0
        integer(c_int64_t) :: seed = 0
        integer(c_int) :: generator = 0
        real(c_double) :: exchange_rate = 0
        type(c_ptr) :: parameters = c_null_ptr
        integer(c_size_t) :: parameter_count = 0
        real(c_double) :: energy_tolerance = 0
    end type

    type, bind(c) :: toda_storage
        integer(c_size_t) :: history_arrays = 0
        integer(c_size_t) :: history_values = 0
        integer(c_size_t) :: scratch_arrays = 0
    end type

    type, bind(c) :: toda_setup
        integer(c_size_t) :: size = 64
        type(c_ptr) :: method = c_null_ptr
        type(c_ptr) :: lattice = c_null_ptr
        type(c_ptr) :: options = c_null_ptr
        type(toda_storage) :: storage = toda_storage()
        type(c_ptr) :: self = c_null_ptr
    end type

    type, bind(c) :: toda_method
        integer(c_size_t) :: size = 128
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: summary = c_null_ptr
        integer(c_int) :: order = 0
        integer(c_int) :: variables = 0
        integer(c_int64_t) :: flags = 0
        real(c_double) :: tolerance = 0
        type(toda_storage) :: storage = toda_storage()
        type(c_ptr) :: context = c_null_ptr
        type(c_funptr) :: advance = c_null_funptr
        type(c_funptr) :: create = c_null_funptr
        type(c_funptr) :: destroy = c_null_funptr
        type(c_funptr) :: preprocess = c_null_funptr
        type(c_funptr) :: postprocess = c_null_funptr
        integer(c_size_t) :: parameter_count = 0
    end type

    type, bind(c) :: toda_tableau
        integer(c_size_t) :: size = 72
        type(c_ptr) :: name = c_null_ptr
        integer(c_int) :: order = 0
        integer(c_int) :: variables = 0
        integer(c_int) :: embedded_order = 0
        integer(c_int) :: stages = 0
        type(c_ptr) :: a = c_null_ptr
        type(c_ptr) :: b = c_null_ptr
        type(c_ptr) :: embedded = c_null_ptr
        integer(c_size_t) :: null_rule_count = 0
        type(c_ptr) :: null_rules = c_null_ptr
    end type

    type, bind(c) :: toda_splitting
        integer(c_size_t) :: size = 48
        type(c_ptr) :: name = c_null_ptr
        integer(c_int) :: order = 0
        integer(c_int) :: stages = 0
        type(c_ptr) :: drift = c_null_ptr
        type(c_ptr) :: kick = c_null_ptr
        real(c_double) :: corrector = 0
    end type

    type, bind(c) :: toda_observer
        integer(c_size_t) :: size = 88
        type(c_funptr) :: observe = c_null_funptr
        type(c_funptr) :: poll = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int64_t) :: every = 0
        real(c_double) :: interval = 0
        real(c_double) :: per_decade = 0
        type(c_ptr) :: times = c_null_ptr
        integer(c_size_t) :: time_count = 0
        type(c_funptr) :: event = c_null_funptr
        integer(c_int64_t) :: flags = 0
    end type

    type, bind(c) :: toda_wave_summary
        integer(c_size_t) :: size = 88
        real(c_double) :: amplitude = 0
        real(c_double) :: energy = 0
        real(c_double) :: estimate = 0
        real(c_double) :: speed = 0
        real(c_double) :: frequency = 0
        real(c_double) :: residual = 0
        real(c_double) :: radius = 0
        real(c_double) :: parameter = 0
        integer(c_size_t) :: unstable = 0
        integer(c_int64_t) :: marks = 0
    end type

    type, bind(c) :: toda_reference_options
        integer(c_size_t) :: size = 64
        integer(c_int) :: convention = 0
        integer(c_int) :: solver = 0
        real(c_double) :: tolerance = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: threads = 0
        integer(c_int) :: reserved = 0
        integer(c_int64_t) :: regions = 0
        type(c_ptr) :: wave = c_null_ptr
    end type

    type, bind(c) :: toda_cell
        integer(c_int) :: region = 0
        integer(c_int) :: variable = 0
        integer(c_int) :: absolute = 0
        integer(c_int) :: unresolved = 0
        real(c_double) :: error = 0
        real(c_double) :: uncertainty = 0
    end type

    type, bind(c) :: toda_score
        integer(c_size_t) :: size = 576
        integer(c_int) :: solver = 0
        integer(c_int) :: convention = 0
        real(c_double) :: seconds = 0
        integer(c_int64_t) :: steps = 0
        integer(c_size_t) :: cell_count = 0
        type(toda_cell) :: cells(4) = toda_cell()
        integer(c_int64_t) :: regions = 0
        type(toda_cell) :: by_region(12) = toda_cell()
        integer(c_int64_t) :: forces = 0
        real(c_double) :: energy_error = 0
    end type

    type, bind(c) :: toda_finding
        integer(c_size_t) :: size = 40
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: text = c_null_ptr
        real(c_double) :: figure = 0
        integer(c_int) :: verdict = 0
        integer(c_int) :: reserved = 0
    end type

    type, bind(c) :: toda_measurement
        integer(c_size_t) :: size = 112
        integer(c_int) :: quantity = 0
        integer(c_int) :: origin = 0
        integer(c_int64_t) :: first = 0
        integer(c_size_t) :: count = 0
        real(c_double) :: start = 0
        real(c_double) :: interval = 0
        integer(c_size_t) :: lags = 0
        integer(c_size_t) :: spread_only = 0
        type(c_funptr) :: measure = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: origin_name = c_null_ptr
        type(c_ptr) :: definitions = c_null_ptr
        integer(c_size_t) :: segment = 0
    end type

    type, bind(c) :: toda_ensemble_observer
        integer(c_size_t) :: size = 88
        type(c_funptr) :: observe = c_null_funptr
        type(c_funptr) :: poll = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int64_t) :: every = 0
        real(c_double) :: interval = 0
        real(c_double) :: per_decade = 0
        type(c_ptr) :: times = c_null_ptr
        integer(c_size_t) :: time_count = 0
        type(c_funptr) :: event = c_null_funptr
        integer(c_int64_t) :: flags = 0
    end type

    type, bind(c) :: toda_restore_options
        integer(c_size_t) :: size = 80
        type(c_ptr) :: method = c_null_ptr
        type(c_funptr) :: callback = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: kernel = 0
        integer(c_int) :: threads = 0
        type(c_funptr) :: hook = c_null_funptr
        type(c_ptr) :: hook_context = c_null_ptr
        type(c_funptr) :: measure = c_null_funptr
        type(c_ptr) :: measure_context = c_null_ptr
        type(c_ptr) :: lattice = c_null_ptr
    end type

    type, bind(c) :: toda_goal
        integer(c_size_t) :: size = 88
        real(c_double) :: time = 0
        real(c_double) :: tolerance = 0
        real(c_double) :: dt = 0
        real(c_double) :: interval = 0
        type(c_ptr) :: times = c_null_ptr
        integer(c_size_t) :: time_count = 0
        integer(c_size_t) :: members = 0
        integer(c_int64_t) :: flags = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c) :: toda_choice
        integer(c_size_t) :: size = 56
        type(c_ptr) :: method = c_null_ptr
        real(c_double) :: dt = 0
        real(c_double) :: tolerance = 0
        real(c_double) :: energy_tolerance = 0
        real(c_double) :: estimate = 0
        integer(c_int) :: compensated = 0
        integer(c_int) :: reserved = 0
    end type

    type, bind(c) :: toda_extended_options
        integer(c_size_t) :: size = 40
        integer(c_int) :: kernel = 0
        integer(c_int) :: threads = 0
        real(c_double) :: tolerance = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c) :: toda_soliton
        real(c_double) :: kappa = 0
        real(c_double) :: position = 0
    end type

    type, bind(c) :: toda_thermal
        integer(c_size_t) :: size = 48
        real(c_double) :: temperature = 0
        real(c_double) :: pressure = 0
        integer(c_int) :: at_pressure = 0
        integer(c_int) :: sampler = 0
        integer(c_int64_t) :: seed = 0
        type(c_ptr) :: temperatures = c_null_ptr
    end type

    type, bind(c) :: toda_npy_options
        integer(c_size_t) :: size = 48
        integer(c_size_t) :: shape(3) = 0
        type(c_ptr) :: names = c_null_ptr
        integer(c_int64_t) :: keep = 0
    end type

    type, bind(c) :: toda_branch_options
        integer(c_size_t) :: size = 48
        type(c_funptr) :: family = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        real(c_double) :: start = 0
        real(c_double) :: to = 0
        real(c_double) :: step = 0
    end type

    type, bind(c) :: toda_ring_options
        integer(c_size_t) :: size = 40
        real(c_double) :: tolerance = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: threads = 0
        integer(c_int) :: reserved = 0
    end type

    type, bind(c) :: toda_scattering_options
        integer(c_size_t) :: size = 40
        real(c_double) :: tolerance = 0
        integer(c_int) :: threads = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c) :: toda_bound_state
        integer(c_size_t) :: size = 64
        real(c_double) :: eigenvalue = 0
        real(c_double) :: zeta = 0
        real(c_double) :: kappa = 0
        real(c_double) :: velocity = 0
        real(c_double) :: norming = 0
        real(c_double) :: log_norming = 0
        real(c_double) :: norming_error = 0
    end type

    type, bind(c) :: toda_option
        integer(c_size_t) :: size = 56
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: value = c_null_ptr
        type(c_ptr) :: help = c_null_ptr
        type(c_ptr) :: needs = c_null_ptr
        type(c_ptr) :: group = c_null_ptr
        integer(c_int) :: kind = 0
        integer(c_int) :: role = 0
    end type

    type, bind(c) :: toda_study_host
        integer(c_size_t) :: size = 72
        type(c_funptr) :: progress = c_null_funptr
        type(c_funptr) :: row = c_null_funptr
        type(c_funptr) :: report = c_null_funptr
        type(c_funptr) :: merge = c_null_funptr
        type(c_funptr) :: pass = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: rank = 0
        integer(c_int) :: ranks = 0
        integer(c_int) :: handles_files = 0
        integer(c_int) :: reserved = 0
    end type

    type, bind(c) :: toda_summary
        integer(c_size_t) :: size = 88
        type(c_ptr) :: title = c_null_ptr
        integer(c_int) :: table = 0
        integer(c_int) :: is_streamed = 0
        integer(c_int) :: asks_anew = 0
        integer(c_int) :: is_unsaved = 0
        integer(c_size_t) :: columns = 0
        integer(c_size_t) :: members = 0
        integer(c_size_t) :: failures = 0
        real(c_double) :: start = 0
        real(c_double) :: time = 0
        real(c_double) :: event_time = 0
        real(c_double) :: estimate = 0
    end type

    type, bind(c) :: toda_column
        integer(c_size_t) :: size = 48
        type(c_ptr) :: name = c_null_ptr
        type(c_ptr) :: quantity = c_null_ptr
        type(c_ptr) :: axis = c_null_ptr
        integer(c_int64_t) :: index = 0
        integer(c_int) :: kind = 0
        integer(c_int) :: reserved = 0
    end type

    abstract interface
        function toda_progress_fn(fraction, context) bind(c)
            import
            real(c_double), value :: fraction
            type(c_ptr), value :: context
            integer(c_int) :: toda_progress_fn
        end function
        function toda_potential_fn(first, count, strain, energy, slope, curvature, context) &
                bind(c)
            import
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: strain(count)
            real(c_double), intent(inout), optional :: energy(count)
            real(c_double), intent(inout), optional :: slope(count)
            real(c_double), intent(inout), optional :: curvature(count)
            type(c_ptr), value :: context
            integer(c_int) :: toda_potential_fn
        end function
        function toda_force_fn(time, count, q, p, force, energies, context) bind(c)
            import
            real(c_double), value :: time
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: q(count)
            real(c_double), intent(in) :: p(count)
            real(c_double), intent(inout) :: force(count)
            real(c_double), intent(inout), optional :: energies(count)
            type(c_ptr), value :: context
            integer(c_int) :: toda_force_fn
        end function
        function toda_process_fn(self, frame, dt, error) bind(c)
            import
            type(c_ptr), value :: self
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: dt
            type(toda_error), intent(inout) :: error
            integer(c_int) :: toda_process_fn
        end function
        function toda_advance_fn(self, frame, dt, steps, error) bind(c)
            import
            type(c_ptr), value :: self
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: dt
            integer(c_int64_t), value :: steps
            type(toda_error), intent(inout) :: error
            integer(c_int) :: toda_advance_fn
        end function
        function toda_create_fn(setup, error) bind(c)
            import
            type(toda_setup), intent(inout) :: setup
            type(toda_error), intent(inout) :: error
            integer(c_int) :: toda_create_fn
        end function
        subroutine toda_destroy_fn(self) bind(c)
            import
            type(c_ptr), value :: self
        end subroutine
        function toda_observer_fn(lattice, context) bind(c)
            import
            type(c_ptr), value :: lattice
            type(c_ptr), value :: context
            integer(c_int) :: toda_observer_fn
        end function
        function toda_event_fn(lattice, value, context) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), intent(inout) :: value
            type(c_ptr), value :: context
            integer(c_int) :: toda_event_fn
        end function
        function toda_measure_fn(lattice, first, count, values, context) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: values(count)
            type(c_ptr), value :: context
            integer(c_int) :: toda_measure_fn
        end function
        function toda_ensemble_fn(ensemble, context) bind(c)
            import
            type(c_ptr), value :: ensemble
            type(c_ptr), value :: context
            integer(c_int) :: toda_ensemble_fn
        end function
        function toda_family_fn(value, lattice, frequency, context) bind(c)
            import
            real(c_double), value :: value
            type(c_ptr), intent(out) :: lattice
            real(c_double), intent(inout) :: frequency
            type(c_ptr), value :: context
            integer(c_int) :: toda_family_fn
        end function
        function toda_stage_fn(stage, fraction, context) bind(c)
            import
            integer(c_int), value :: stage
            real(c_double), value :: fraction
            type(c_ptr), value :: context
            integer(c_int) :: toda_stage_fn
        end function
        function toda_row_fn(count, values, context) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: values(count)
            type(c_ptr), value :: context
            integer(c_int) :: toda_row_fn
        end function
        function toda_report_fn(remark, context) bind(c)
            import
            type(toda_error), intent(in) :: remark
            type(c_ptr), value :: context
            integer(c_int) :: toda_report_fn
        end function
        function toda_merge_fn(bytes, size, context) bind(c)
            import
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(c_ptr), value :: context
            integer(c_int) :: toda_merge_fn
        end function
        function toda_pass_fn(rank, bytes, size, context) bind(c)
            import
            integer(c_int), value :: rank
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(c_ptr), value :: context
            integer(c_int) :: toda_pass_fn
        end function
        subroutine toda_job_fn(index, context) bind(c)
            import
            integer(c_size_t), value :: index
            type(c_ptr), value :: context
        end subroutine
    end interface

    interface
        function toda_parameter_count(parameter, ends, particles) bind(c)
            import
            integer(c_int), value :: parameter
            integer(c_int), value :: ends
            integer(c_size_t), value :: particles
            integer(c_size_t) :: toda_parameter_count
        end function
        function toda_warnings_count(warnings) bind(c)
            import
            type(c_ptr), value :: warnings
            integer(c_size_t) :: toda_warnings_count
        end function
        function toda_warnings_kind(warnings, index) bind(c)
            import
            type(c_ptr), value :: warnings
            integer(c_size_t), value :: index
            integer(c_int) :: toda_warnings_kind
        end function
        function toda_warnings_has(warnings, kind) bind(c)
            import
            type(c_ptr), value :: warnings
            integer(c_int), value :: kind
            integer(c_int) :: toda_warnings_has
        end function
        subroutine toda_warnings_clear(warnings) bind(c)
            import
            type(c_ptr), value :: warnings
        end subroutine
        function toda_lattice_new(lattice, chain, error) bind(c)
            import
            type(c_ptr), intent(out) :: lattice
            type(toda_chain), intent(in), optional :: chain
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_new
        end function
        function toda_lattice_clone(copy, lattice, error) bind(c)
            import
            type(c_ptr), intent(out) :: copy
            type(c_ptr), value :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_clone
        end function
        subroutine toda_lattice_free(lattice) bind(c)
            import
            type(c_ptr), value :: lattice
        end subroutine
        function toda_lattice_warnings(lattice) bind(c)
            import
            type(c_ptr), value :: lattice
            type(c_ptr) :: toda_lattice_warnings
        end function
        subroutine toda_lattice_range(lattice, first, count) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), intent(inout), optional :: first
            integer(c_size_t), intent(inout), optional :: count
        end subroutine
        subroutine toda_lattice_bonds(lattice, first, count) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), intent(inout), optional :: first
            integer(c_size_t), intent(inout), optional :: count
        end subroutine
        function toda_lattice_get(lattice, view, first, count, x, y, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_get
        end function
        function toda_lattice_set(lattice, view, first, count, x, y, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(in), optional :: y(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set
        end function
        function toda_lattice_clear(lattice, error) bind(c)
            import
            type(c_ptr), value :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_clear
        end function
        function toda_lattice_time(lattice) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double) :: toda_lattice_time
        end function
        function toda_lattice_steps(lattice) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t) :: toda_lattice_steps
        end function
        function toda_lattice_set_clock(lattice, time, steps, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: time
            integer(c_int64_t), value :: steps
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_clock
        end function
        function toda_lattice_potential(lattice, first, count, strain, energy, slope, curvature, &
                error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(in), optional :: strain(*)
            real(c_double), intent(inout), optional :: energy(*)
            real(c_double), intent(inout), optional :: slope(*)
            real(c_double), intent(inout), optional :: curvature(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_potential
        end function
        function toda_lattice_set_progress(lattice, progress, context, error) bind(c)
            import
            type(c_ptr), value :: lattice
            type(c_funptr), value :: progress
            type(c_ptr), value :: context
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_progress
        end function
        function toda_csv_parse(csv, bytes, size, error) bind(c)
            import
            type(c_ptr), intent(out) :: csv
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_parse
        end function
        function toda_csv_parse_with(csv, bytes, size, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: csv
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(toda_csv_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_parse_with
        end function
        function toda_csv_read(csv, file, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: csv
            type(c_ptr), value :: file
            type(toda_csv_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_read
        end function
        subroutine toda_csv_free(csv) bind(c)
            import
            type(c_ptr), value :: csv
        end subroutine
        subroutine toda_csv_range(csv, first, count) bind(c)
            import
            type(c_ptr), value :: csv
            integer(c_int64_t), intent(inout), optional :: first
            integer(c_size_t), intent(inout), optional :: count
        end subroutine
        function toda_csv_view(csv) bind(c)
            import
            type(c_ptr), value :: csv
            integer(c_int) :: toda_csv_view
        end function
        function toda_csv_has_state(csv) bind(c)
            import
            type(c_ptr), value :: csv
            integer(c_int) :: toda_csv_has_state
        end function
        function toda_csv_is_numbered(csv) bind(c)
            import
            type(c_ptr), value :: csv
            integer(c_int) :: toda_csv_is_numbered
        end function
        function toda_csv_chain(csv, chain, error) bind(c)
            import
            type(c_ptr), value :: csv
            type(toda_chain), intent(inout) :: chain
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_chain
        end function
        function toda_csv_warning(csv, chain, index, text) bind(c)
            import
            type(c_ptr), value :: csv
            type(toda_chain), intent(in) :: chain
            integer(c_size_t), value :: index
            character(kind=c_char), intent(inout) :: text(*)
            integer(c_int) :: toda_csv_warning
        end function
        function toda_csv_apply(csv, lattice, error) bind(c)
            import
            type(c_ptr), value :: csv
            type(c_ptr), value :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_apply
        end function
        function toda_csv_write(lattice, view, first, count, file, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            type(c_ptr), value :: file
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_csv_write
        end function
        function toda_csv_check_view(lattice, view, first, count) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            integer(c_int) :: toda_csv_check_view
        end function
        function toda_csv_number(text, value) bind(c)
            import
            character(kind=c_char), intent(inout) :: text(*)
            real(c_double), value :: value
            integer(c_size_t) :: toda_csv_number
        end function
        subroutine toda_frame_rhs(frame, x, y, dx, dy) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(in) :: y(*)
            real(c_double), intent(inout) :: dx(*)
            real(c_double), intent(inout) :: dy(*)
        end subroutine
        subroutine toda_frame_force(frame, x, force) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: force(*)
        end subroutine
        subroutine toda_frame_kick(frame, h, x, y) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: h
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: y(*)
        end subroutine
        subroutine toda_frame_drift(frame, h, x, y) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: h
            real(c_double), intent(inout) :: x(*)
            real(c_double), intent(in) :: y(*)
        end subroutine
        subroutine toda_frame_combine(frame, sum, base, terms, weights, arrays) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(inout) :: sum(*)
            real(c_double), intent(in) :: base(*)
            integer(c_size_t), value :: terms
            real(c_double), intent(in) :: weights(*)
            type(c_ptr), intent(in) :: arrays(*)
        end subroutine
        function toda_frame_time(frame, x) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double) :: toda_frame_time
        end function
        subroutine toda_frame_displacements(frame, x, q) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: q(*)
        end subroutine
        subroutine toda_frame_velocities(frame, y, velocities) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: y(*)
            real(c_double), intent(inout) :: velocities(*)
        end subroutine
        subroutine toda_frame_jacobian(frame, x, v, product) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(in) :: v(*)
            real(c_double), intent(inout) :: product(*)
        end subroutine
        subroutine toda_frame_drift_kick(frame, drift, kick, x, y) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: drift
            real(c_double), value :: kick
            real(c_double), intent(inout) :: x(*)
            real(c_double), intent(inout) :: y(*)
        end subroutine
        subroutine toda_frame_tensions(frame, x, tensions) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: tensions(*)
        end subroutine
        subroutine toda_frame_bond_energies(frame, x, energies) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: energies(*)
        end subroutine
        subroutine toda_frame_force_of_tensions(frame, tensions, force) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: tensions(*)
            real(c_double), intent(inout) :: force(*)
        end subroutine
        subroutine toda_frame_split_force(frame, x, linear, rest) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: linear(*)
            real(c_double), intent(inout) :: rest(*)
        end subroutine
        subroutine toda_frame_linear_flow(frame, h, x, y) bind(c)
            import
            type(toda_frame), intent(inout) :: frame
            real(c_double), value :: h
            real(c_double), intent(inout) :: x(*)
            real(c_double), intent(inout) :: y(*)
        end subroutine
        function toda_kernel_available(kernel) bind(c)
            import
            integer(c_int), value :: kernel
            integer(c_int) :: toda_kernel_available
        end function
        function toda_kernel_best() bind(c)
            import
            integer(c_int) :: toda_kernel_best
        end function
        function toda_stepper_reseed(stepper, seed, error) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), value :: seed
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_reseed
        end function
        function toda_stepper_heat(stepper, heat, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: heat(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_heat
        end function
        function toda_stepper_exchanged(stepper, energies, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: energies(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_exchanged
        end function
        function toda_method_count() bind(c)
            import
            integer(c_size_t) :: toda_method_count
        end function
        subroutine toda_method_free(method) bind(c)
            import
            type(toda_method), intent(inout) :: method
        end subroutine
        function toda_stepper_new(stepper, lattice, method, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: stepper
            type(c_ptr), value :: lattice
            type(toda_method), intent(in) :: method
            type(toda_stepper_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_new
        end function
        subroutine toda_stepper_free(stepper) bind(c)
            import
            type(c_ptr), value :: stepper
        end subroutine
        function toda_stepper_values(stepper, count) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_size_t), intent(inout), optional :: count
            type(c_ptr) :: toda_stepper_values
        end function
        function toda_stepper_forces(stepper) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t) :: toda_stepper_forces
        end function
        function toda_stepper_step(stepper, dt, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: dt
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_step
        end function
        function toda_stepper_run(stepper, dt, count, observer, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: dt
            integer(c_int64_t), value :: count
            type(toda_observer), intent(in), optional :: observer
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_run
        end function
        function toda_stepper_advance(stepper, time, dt, observer, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), value :: time
            real(c_double), value :: dt
            type(toda_observer), intent(in), optional :: observer
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_advance
        end function
        function toda_stepper_run_arrays(stepper, q, p, dt, count, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: q(*)
            real(c_double), intent(inout) :: p(*)
            real(c_double), value :: dt
            integer(c_int64_t), value :: count
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_run_arrays
        end function
        function toda_stepper_run_arrays_observed(stepper, q, p, dt, count, observer, error) &
                bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: q(*)
            real(c_double), intent(inout), optional :: p(*)
            real(c_double), value :: dt
            integer(c_int64_t), value :: count
            type(toda_observer), intent(in), optional :: observer
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_run_arrays_observed
        end function
        function toda_stepper_crop(stepper, first, count, error) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_crop
        end function
        function toda_wave_new_solitary(wave, lattice, speed, position, polarity, error) bind(c)
            import
            type(c_ptr), intent(out) :: wave
            type(c_ptr), value :: lattice
            real(c_double), value :: speed
            real(c_double), value :: position
            integer(c_int), value :: polarity
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_wave_new_solitary
        end function
        function toda_lattice_set_solitary(lattice, speed, position, polarity, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: speed
            real(c_double), value :: position
            integer(c_int), value :: polarity
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_solitary
        end function
        subroutine toda_wave_free(wave) bind(c)
            import
            type(c_ptr), value :: wave
        end subroutine
        function toda_wave_lattice(wave) bind(c)
            import
            type(c_ptr), value :: wave
            type(c_ptr) :: toda_wave_lattice
        end function
        function toda_wave_at(wave, time, lattice, estimate, error) bind(c)
            import
            type(c_ptr), value :: wave
            real(c_double), value :: time
            type(c_ptr), intent(out) :: lattice
            real(c_double), intent(inout) :: estimate
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_wave_at
        end function
        function toda_sorted_norm(x, count, fraction, norm, error) bind(c)
            import
            real(c_double), intent(in) :: x(*)
            integer(c_size_t), value :: count
            real(c_double), value :: fraction
            real(c_double), intent(inout) :: norm
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_sorted_norm
        end function
        function toda_sorted_error(x, truth, count, background, fraction, absolute, relative, &
                error) bind(c)
            import
            real(c_double), intent(in), optional :: x(*)
            real(c_double), intent(in), optional :: truth(*)
            integer(c_size_t), value :: count
            real(c_double), value :: background
            real(c_double), value :: fraction
            real(c_double), intent(inout), optional :: absolute
            real(c_double), intent(inout), optional :: relative
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_sorted_error
        end function
        function toda_reference_new(reference, data, time, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: reference
            type(c_ptr), value :: data
            real(c_double), value :: time
            type(toda_reference_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_new
        end function
        function toda_reference_new_times(references, data, count, times, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: references(*)
            type(c_ptr), value :: data
            integer(c_size_t), value :: count
            real(c_double), intent(in), optional :: times(*)
            type(toda_reference_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_new_times
        end function
        subroutine toda_reference_free(reference) bind(c)
            import
            type(c_ptr), value :: reference
        end subroutine
        function toda_reference_solver(reference) bind(c)
            import
            type(c_ptr), value :: reference
            integer(c_int) :: toda_reference_solver
        end function
        subroutine toda_reference_region(reference, region, first, count, solved) bind(c)
            import
            type(c_ptr), value :: reference
            integer(c_int), value :: region
            integer(c_int64_t), intent(inout), optional :: first
            integer(c_size_t), intent(inout), optional :: count
            integer(c_size_t), intent(inout), optional :: solved
        end subroutine
        function toda_reference_get(reference, first, count, x, y, estimate, error) bind(c)
            import
            type(c_ptr), value :: reference
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_get
        end function
        function toda_reference_score(reference, lattice, score, error) bind(c)
            import
            type(c_ptr), value :: reference
            type(c_ptr), value :: lattice
            type(toda_score), intent(inout) :: score
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_score
        end function
        function toda_reference_score_table(reference, table, score, error) bind(c)
            import
            type(c_ptr), value :: reference
            type(c_ptr), value :: table
            type(toda_score), intent(inout) :: score
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_score_table
        end function
        function toda_reference_run(reference, method, dt, options, observer, score, error) &
                bind(c)
            import
            type(c_ptr), value :: reference
            type(toda_method), intent(in) :: method
            real(c_double), value :: dt
            type(toda_stepper_options), intent(in), optional :: options
            type(toda_observer), intent(in), optional :: observer
            type(toda_score), intent(inout) :: score
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_reference_run
        end function
        function toda_benchmark(data, method, time, dt, options, score, error) bind(c)
            import
            type(c_ptr), value :: data
            type(toda_method), intent(in) :: method
            real(c_double), value :: time
            real(c_double), value :: dt
            type(toda_reference_options), intent(in), optional :: options
            type(toda_score), intent(inout) :: score
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_benchmark
        end function
        function toda_check_new(check, method, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: check
            type(toda_method), intent(in) :: method
            type(toda_stepper_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_check_new
        end function
        subroutine toda_check_free(check) bind(c)
            import
            type(c_ptr), value :: check
        end subroutine
        function toda_check_count(check) bind(c)
            import
            type(c_ptr), value :: check
            integer(c_size_t) :: toda_check_count
        end function
        function toda_check_failures(check) bind(c)
            import
            type(c_ptr), value :: check
            integer(c_size_t) :: toda_check_failures
        end function
        function toda_stepper_measure(stepper, measurement, error) bind(c)
            import
            type(c_ptr), value :: stepper
            type(toda_measurement), intent(in) :: measurement
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_measure
        end function
        function toda_stepper_clear_measurements(stepper, error) bind(c)
            import
            type(c_ptr), value :: stepper
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_clear_measurements
        end function
        function toda_stepper_collect(stepper, index, statistics, error) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_size_t), value :: index
            type(c_ptr), value :: statistics
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_stepper_collect
        end function
        function toda_statistics_new(statistics, error) bind(c)
            import
            type(c_ptr), intent(out) :: statistics
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_new
        end function
        subroutine toda_statistics_free(statistics) bind(c)
            import
            type(c_ptr), value :: statistics
        end subroutine
        function toda_statistics_add(statistics, row, count, values, error) bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), value :: row
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: values(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_add
        end function
        function toda_statistics_add_spectrum(statistics, row, member, count, energies, error) &
                bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), value :: row
            integer(c_int64_t), value :: member
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: energies(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_add_spectrum
        end function
        function toda_statistics_merge(statistics, other, error) bind(c)
            import
            type(c_ptr), value :: statistics
            type(c_ptr), value :: other
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_merge
        end function
        subroutine toda_statistics_shape(statistics, rows, columns) bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), intent(inout), optional :: rows
            integer(c_size_t), intent(inout), optional :: columns
        end subroutine
        function toda_statistics_index(statistics, column) bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), value :: column
            integer(c_int64_t) :: toda_statistics_index
        end function
        function toda_statistics_members(statistics, row) bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), value :: row
            integer(c_int64_t) :: toda_statistics_members
        end function
        function toda_statistics_get(statistics, row, means, errors, too_short, error) bind(c)
            import
            type(c_ptr), value :: statistics
            integer(c_size_t), value :: row
            real(c_double), intent(inout), optional :: means(*)
            real(c_double), intent(inout), optional :: errors(*)
            integer(c_int), intent(inout), optional :: too_short(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_get
        end function
        function toda_statistics_warnings(statistics) bind(c)
            import
            type(c_ptr), value :: statistics
            type(c_ptr) :: toda_statistics_warnings
        end function
        function toda_statistics_encode(statistics, bytes, size, error) bind(c)
            import
            type(c_ptr), value :: statistics
            type(c_ptr), value :: bytes
            integer(c_size_t), intent(inout) :: size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_encode
        end function
        function toda_statistics_parse(statistics, bytes, size, error) bind(c)
            import
            type(c_ptr), intent(out) :: statistics
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_statistics_parse
        end function
        function toda_member_seed(seed, member) bind(c)
            import
            integer(c_int64_t), value :: seed
            integer(c_int64_t), value :: member
            integer(c_int64_t) :: toda_member_seed
        end function
        function toda_ensemble_new(ensemble, lattices, count, method, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: ensemble
            type(c_ptr), intent(in) :: lattices(*)
            integer(c_size_t), value :: count
            type(toda_method), intent(in) :: method
            type(toda_stepper_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_new
        end function
        function toda_ensemble_from_steppers(ensemble, steppers, count, threads, error) bind(c)
            import
            type(c_ptr), intent(out) :: ensemble
            type(c_ptr), intent(in) :: steppers(*)
            integer(c_size_t), value :: count
            integer(c_int), value :: threads
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_from_steppers
        end function
        subroutine toda_ensemble_free(ensemble) bind(c)
            import
            type(c_ptr), value :: ensemble
        end subroutine
        function toda_ensemble_run(ensemble, dt, count, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            real(c_double), value :: dt
            integer(c_int64_t), value :: count
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_run
        end function
        function toda_ensemble_advance(ensemble, time, dt, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            real(c_double), value :: time
            real(c_double), value :: dt
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_advance
        end function
        function toda_ensemble_run_observed(ensemble, dt, count, observer, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            real(c_double), value :: dt
            integer(c_int64_t), value :: count
            type(toda_ensemble_observer), intent(in), optional :: observer
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_run_observed
        end function
        function toda_ensemble_advance_observed(ensemble, time, dt, observer, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            real(c_double), value :: time
            real(c_double), value :: dt
            type(toda_ensemble_observer), intent(in), optional :: observer
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_advance_observed
        end function
        function toda_ensemble_sample(ensemble, index) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(c_ptr) :: toda_ensemble_sample
        end function
        function toda_ensemble_status(ensemble, index, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_status
        end function
        function toda_ensemble_set_status(ensemble, index, why, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(toda_error), intent(in), optional :: why
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_set_status
        end function
        function toda_ensemble_stepper(ensemble, index) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(c_ptr) :: toda_ensemble_stepper
        end function
        function toda_ensemble_lattice(ensemble, index) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(c_ptr) :: toda_ensemble_lattice
        end function
        function toda_ensemble_count(ensemble) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t) :: toda_ensemble_count
        end function
        function toda_ensemble_measure(ensemble, measurement, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            type(toda_measurement), intent(in) :: measurement
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_measure
        end function
        function toda_ensemble_collect(ensemble, index, statistics, error) bind(c)
            import
            type(c_ptr), value :: ensemble
            integer(c_size_t), value :: index
            type(c_ptr), value :: statistics
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ensemble_collect
        end function
        function toda_checkpoint_encode(stepper, bytes, size, note, note_size, error) bind(c)
            import
            type(c_ptr), value :: stepper
            type(c_ptr), value :: bytes
            integer(c_size_t), intent(inout), optional :: size
            type(c_ptr), value :: note
            integer(c_size_t), value :: note_size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_encode
        end function
        function toda_checkpoint_encode_lattice(lattice, bytes, size, note, note_size, error) &
                bind(c)
            import
            type(c_ptr), value :: lattice
            type(c_ptr), value :: bytes
            integer(c_size_t), intent(inout) :: size
            type(c_ptr), value :: note
            integer(c_size_t), value :: note_size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_encode_lattice
        end function
        function toda_checkpoint_encode_ensemble(ensemble, bytes, size, note, note_size, error) &
                bind(c)
            import
            type(c_ptr), value :: ensemble
            type(c_ptr), value :: bytes
            integer(c_size_t), intent(inout) :: size
            type(c_ptr), value :: note
            integer(c_size_t), value :: note_size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_encode_ensemble
        end function
        function toda_checkpoint_parse(checkpoint, bytes, size, error) bind(c)
            import
            type(c_ptr), intent(out) :: checkpoint
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_parse
        end function
        subroutine toda_checkpoint_free(checkpoint) bind(c)
            import
            type(c_ptr), value :: checkpoint
        end subroutine
        function toda_checkpoint_note(checkpoint, size) bind(c)
            import
            type(c_ptr), value :: checkpoint
            integer(c_size_t), intent(inout), optional :: size
            type(c_ptr) :: toda_checkpoint_note
        end function
        function toda_checkpoint_restore(lattice, stepper, checkpoint, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: lattice
            type(c_ptr), intent(out) :: stepper
            type(c_ptr), value :: checkpoint
            type(toda_restore_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_restore
        end function
        function toda_checkpoint_members(checkpoint) bind(c)
            import
            type(c_ptr), value :: checkpoint
            integer(c_size_t) :: toda_checkpoint_members
        end function
        function toda_checkpoint_restore_ensemble(ensemble, checkpoint, first, count, options, &
                error) bind(c)
            import
            type(c_ptr), intent(out) :: ensemble
            type(c_ptr), value :: checkpoint
            integer(c_size_t), value :: first
            integer(c_size_t), value :: count
            type(toda_restore_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_checkpoint_restore_ensemble
        end function
        function toda_choose(choice, lattices, count, goal, options, error) bind(c)
            import
            type(toda_choice), intent(inout) :: choice
            type(c_ptr), intent(in) :: lattices(*)
            integer(c_size_t), value :: count
            type(toda_goal), intent(in) :: goal
            type(toda_stepper_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_choose
        end function
        function toda_extended_new(extended, lattice, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: extended
            type(c_ptr), value :: lattice
            type(toda_extended_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_extended_new
        end function
        subroutine toda_extended_free(extended) bind(c)
            import
            type(c_ptr), value :: extended
        end subroutine
        function toda_extended_advance(extended, time, error) bind(c)
            import
            type(c_ptr), value :: extended
            real(c_double), value :: time
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_extended_advance
        end function
        function toda_extended_time(extended) bind(c)
            import
            type(c_ptr), value :: extended
            real(c_double) :: toda_extended_time
        end function
        subroutine toda_extended_range(extended, first, count) bind(c)
            import
            type(c_ptr), value :: extended
            integer(c_int64_t), intent(inout), optional :: first
            integer(c_size_t), intent(inout), optional :: count
        end subroutine
        function toda_extended_get(extended, view, first, count, x, y, estimate, error) bind(c)
            import
            type(c_ptr), value :: extended
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_extended_get
        end function
        function toda_solitons_evaluate(solitons, soliton_count, time, first, count, a_minus_half, &
                b, error) bind(c)
            import
            type(toda_soliton), intent(in), optional :: solitons(*)
            integer(c_size_t), value :: soliton_count
            real(c_double), value :: time
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: a_minus_half(*)
            real(c_double), intent(inout), optional :: b(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_solitons_evaluate
        end function
        function toda_lattice_set_solitons(lattice, solitons, soliton_count, time, error) bind(c)
            import
            type(c_ptr), value :: lattice
            type(toda_soliton), intent(in) :: solitons(*)
            integer(c_size_t), value :: soliton_count
            real(c_double), value :: time
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_solitons
        end function
        function toda_lattice_add_mode(lattice, mode, amplitude, phase, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: mode
            real(c_double), value :: amplitude
            real(c_double), value :: phase
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_mode
        end function
        function toda_lattice_add_mode_energy(lattice, mode, energy, phase, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: mode
            real(c_double), value :: energy
            real(c_double), value :: phase
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_mode_energy
        end function
        function toda_lattice_add_mode_packet(lattice, lowest, highest, energy, seed, error) &
                bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: lowest
            integer(c_size_t), value :: highest
            real(c_double), value :: energy
            integer(c_int64_t), value :: seed
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_mode_packet
        end function
        function toda_lattice_add_wave_packet(lattice, centre, width, wavenumber, amplitude, &
                error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: centre
            real(c_double), value :: width
            real(c_double), value :: wavenumber
            real(c_double), value :: amplitude
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_wave_packet
        end function
        function toda_lattice_add_kick(lattice, site, momentum, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: site
            real(c_double), value :: momentum
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_kick
        end function
        function toda_lattice_add_gaussian(lattice, q_spread, p_spread, seed, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: q_spread
            real(c_double), value :: p_spread
            integer(c_int64_t), value :: seed
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_add_gaussian
        end function
        function toda_lattice_scale_energy(lattice, energy, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: energy
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_scale_energy
        end function
        function toda_lattice_draw_thermal(lattice, thermal, error) bind(c)
            import
            type(c_ptr), value :: lattice
            type(toda_thermal), intent(in) :: thermal
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_draw_thermal
        end function
        function toda_lattice_set_thermal(lattice, temperature, seed, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), value :: temperature
            integer(c_int64_t), value :: seed
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_thermal
        end function
        function toda_npy_write(npy, rows, values, error) bind(c)
            import
            type(c_ptr), value :: npy
            integer(c_size_t), value :: rows
            real(c_double), intent(in) :: values(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_npy_write
        end function
        function toda_npy_flush(npy, error) bind(c)
            import
            type(c_ptr), value :: npy
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_npy_flush
        end function
        function toda_npy_rows(npy) bind(c)
            import
            type(c_ptr), value :: npy
            integer(c_int64_t) :: toda_npy_rows
        end function
        function toda_npy_width(npy) bind(c)
            import
            type(c_ptr), value :: npy
            integer(c_size_t) :: toda_npy_width
        end function
        subroutine toda_npy_free(npy) bind(c)
            import
            type(c_ptr), value :: npy
        end subroutine
        function toda_lattice_energy(lattice, energy, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), intent(inout) :: energy
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_energy
        end function
        function toda_lattice_forces(lattice, first, count, forces, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: forces(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_forces
        end function
        function toda_lattice_momentum(lattice, momentum, error) bind(c)
            import
            type(c_ptr), value :: lattice
            real(c_double), intent(inout) :: momentum
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_momentum
        end function
        function toda_lattice_site_energies(lattice, first, count, energies, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: energies(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_site_energies
        end function
        function toda_lattice_heat_currents(lattice, first, count, currents, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: currents(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_heat_currents
        end function
        function toda_modes_new(modes, lattice, error) bind(c)
            import
            type(c_ptr), intent(out) :: modes
            type(c_ptr), value :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_modes_new
        end function
        subroutine toda_modes_free(modes) bind(c)
            import
            type(c_ptr), value :: modes
        end subroutine
        function toda_modes_frequency(modes, mode) bind(c)
            import
            type(c_ptr), value :: modes
            integer(c_size_t), value :: mode
            real(c_double) :: toda_modes_frequency
        end function
        function toda_modes_energies(modes, lattice, count, energies, error) bind(c)
            import
            type(c_ptr), value :: modes
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: energies(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_modes_energies
        end function
        function toda_modes_amplitudes(modes, lattice, count, real, imaginary, error) bind(c)
            import
            type(c_ptr), value :: modes
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: real(*)
            real(c_double), intent(inout) :: imaginary(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_modes_amplitudes
        end function
        function toda_spectral_entropy(count, energies, entropy, error) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: energies(*)
            real(c_double), intent(inout) :: entropy
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_spectral_entropy
        end function
        function toda_participation_number(count, energies, number, error) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: energies(*)
            real(c_double), intent(inout) :: number
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_participation_number
        end function
        function toda_lattice_integrals(lattice, count, integrals, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: integrals(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_integrals
        end function
        function toda_lattice_lax_spectrum(lattice, capacity, eigenvalues, count, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: capacity
            real(c_double), intent(inout) :: eigenvalues(*)
            integer(c_size_t), intent(inout) :: count
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_lax_spectrum
        end function
        function toda_wave_new_orbit(orbit, guess, frequency, error) bind(c)
            import
            type(c_ptr), intent(out) :: orbit
            type(c_ptr), value :: guess
            real(c_double), value :: frequency
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_wave_new_orbit
        end function
        function toda_wave_multipliers(orbit, real, imaginary, error) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), intent(inout) :: real(*)
            real(c_double), intent(inout) :: imaginary(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_wave_multipliers
        end function
        function toda_branch_new(branch, orbit, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: branch
            type(c_ptr), value :: orbit
            type(toda_branch_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_branch_new
        end function
        function toda_branch_next(branch, orbit, error) bind(c)
            import
            type(c_ptr), value :: branch
            type(c_ptr), intent(out) :: orbit
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_branch_next
        end function
        subroutine toda_branch_free(branch) bind(c)
            import
            type(c_ptr), value :: branch
        end subroutine
        function toda_ring_new(ring, lattice, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: ring
            type(c_ptr), value :: lattice
            type(toda_ring_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ring_new
        end function
        subroutine toda_ring_free(ring) bind(c)
            import
            type(c_ptr), value :: ring
        end subroutine
        function toda_ring_solve(ring, time, view, first, count, x, y, estimate, error) bind(c)
            import
            type(c_ptr), value :: ring
            real(c_double), value :: time
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ring_solve
        end function
        function toda_ring_solve_times(ring, time_count, times, view, first, count, x, y, &
                estimate, error) bind(c)
            import
            type(c_ptr), value :: ring
            integer(c_size_t), value :: time_count
            real(c_double), intent(in), optional :: times(*)
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_ring_solve_times
        end function
        function toda_lattice_set_cnoidal(lattice, mode, modulus, time, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: mode
            real(c_double), value :: modulus
            real(c_double), value :: time
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_set_cnoidal
        end function
        function toda_lattice_actions(lattice, count, actions, error) bind(c)
            import
            type(c_ptr), value :: lattice
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: actions(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_lattice_actions
        end function
        function toda_scattering_new(scattering, lattice, options, error) bind(c)
            import
            type(c_ptr), intent(out) :: scattering
            type(c_ptr), value :: lattice
            type(toda_scattering_options), intent(in), optional :: options
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_new
        end function
        subroutine toda_scattering_free(scattering) bind(c)
            import
            type(c_ptr), value :: scattering
        end subroutine
        function toda_scattering_count(scattering) bind(c)
            import
            type(c_ptr), value :: scattering
            integer(c_size_t) :: toda_scattering_count
        end function
        function toda_scattering_bound_state(scattering, index, state, error) bind(c)
            import
            type(c_ptr), value :: scattering
            integer(c_size_t), value :: index
            type(toda_bound_state), intent(inout) :: state
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_bound_state
        end function
        function toda_scattering_speed(scattering) bind(c)
            import
            type(c_ptr), value :: scattering
            real(c_double) :: toda_scattering_speed
        end function
        function toda_scattering_evaluate(scattering, which, count, z, values, error) bind(c)
            import
            type(c_ptr), value :: scattering
            integer(c_int), value :: which
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: z(*)
            real(c_double), intent(inout) :: values(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_evaluate
        end function
        function toda_scattering_range(scattering, time, threshold, first, count, error) bind(c)
            import
            type(c_ptr), value :: scattering
            real(c_double), value :: time
            real(c_double), value :: threshold
            integer(c_int64_t), intent(inout) :: first
            integer(c_size_t), intent(inout) :: count
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_range
        end function
        function toda_scattering_solve(scattering, time, first, count, a_minus_half, b, estimate, &
                error) bind(c)
            import
            type(c_ptr), value :: scattering
            real(c_double), value :: time
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: a_minus_half(*)
            real(c_double), intent(inout), optional :: b(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_solve
        end function
        function toda_scattering_solve_points(scattering, count, sites, times, a_minus_half, b, &
                estimate, error) bind(c)
            import
            type(c_ptr), value :: scattering
            integer(c_size_t), value :: count
            integer(c_int64_t), intent(in) :: sites(*)
            real(c_double), intent(in) :: times(*)
            real(c_double), intent(inout), optional :: a_minus_half(*)
            real(c_double), intent(inout), optional :: b(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_solve_points
        end function
        function toda_scattering_solve_view(scattering, time, view, first, count, x, y, estimate, &
                error) bind(c)
            import
            type(c_ptr), value :: scattering
            real(c_double), value :: time
            integer(c_int), value :: view
            integer(c_int64_t), value :: first
            integer(c_size_t), value :: count
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_solve_view
        end function
        function toda_scattering_solve_points_view(scattering, view, count, sites, times, x, y, &
                estimate, error) bind(c)
            import
            type(c_ptr), value :: scattering
            integer(c_int), value :: view
            integer(c_size_t), value :: count
            integer(c_int64_t), intent(in) :: sites(*)
            real(c_double), intent(in) :: times(*)
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: y(*)
            real(c_double), intent(inout), optional :: estimate(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_scattering_solve_points_view
        end function
        function toda_study_new(study, error) bind(c)
            import
            type(c_ptr), intent(out) :: study
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_new
        end function
        subroutine toda_study_free(study) bind(c)
            import
            type(c_ptr), value :: study
        end subroutine
        function toda_study_set_lattice(study, lattice, error) bind(c)
            import
            type(c_ptr), value :: study
            type(c_ptr), value :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_set_lattice
        end function
        function toda_study_add_method(study, method, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_method), intent(in) :: method
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_add_method
        end function
        function toda_study_lattice(study, member, lattice, error) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_int64_t), value :: member
            type(c_ptr), intent(out) :: lattice
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_lattice
        end function
        function toda_study_stepping(study, method, stepping, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_method), intent(in) :: method
            type(toda_stepper_options), intent(inout) :: stepping
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_stepping
        end function
        function toda_study_check(study, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_check
        end function
        function toda_study_set_host(study, host, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_study_host), intent(in) :: host
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_set_host
        end function
        function toda_study_prepare(study, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_prepare
        end function
        function toda_study_run(study, error) bind(c)
            import
            type(c_ptr), value :: study
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_run
        end function
        subroutine toda_study_stop(study) bind(c)
            import
            type(c_ptr), value :: study
        end subroutine
        subroutine toda_study_save_soon(study) bind(c)
            import
            type(c_ptr), value :: study
        end subroutine
        function toda_study_set_note(study, note, note_size, error) bind(c)
            import
            type(c_ptr), value :: study
            type(c_ptr), value :: note
            integer(c_size_t), value :: note_size
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_study_set_note
        end function
        function toda_study_note(study, size) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), intent(inout), optional :: size
            type(c_ptr) :: toda_study_note
        end function
        function toda_study_rows(study) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t) :: toda_study_rows
        end function
        function toda_study_values(study) bind(c)
            import
            type(c_ptr), value :: study
            type(c_ptr) :: toda_study_values
        end function
        function toda_study_warnings(study) bind(c)
            import
            type(c_ptr), value :: study
            type(c_ptr) :: toda_study_warnings
        end function
        function toda_tangent_set(stepper, dr, dp, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(in), optional :: dr(*)
            real(c_double), intent(in), optional :: dp(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_set
        end function
        function toda_tangent_get(stepper, dr, dp, log_length, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout), optional :: dr(*)
            real(c_double), intent(inout), optional :: dp(*)
            real(c_double), intent(inout), optional :: log_length
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_get
        end function
        function toda_tangent_lyapunov(stepper, exponent, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: exponent
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_lyapunov
        end function
        function toda_tangent_count(stepper) bind(c)
            import
            type(c_ptr), value :: stepper
            integer(c_size_t) :: toda_tangent_count
        end function
        function toda_tangent_spectrum(stepper, exponents, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: exponents(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_spectrum
        end function
        function toda_tangent_alignment(stepper, log_gali, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: log_gali(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_alignment
        end function
        function toda_tangent_matrix(stepper, matrix, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: matrix(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_matrix
        end function
        function toda_tangent_set_vectors(stepper, vectors, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(in) :: vectors(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_set_vectors
        end function
        function toda_tangent_get_vectors(stepper, vectors, error) bind(c)
            import
            type(c_ptr), value :: stepper
            real(c_double), intent(inout) :: vectors(*)
            type(toda_error), intent(inout), optional :: error
            integer(c_int) :: toda_tangent_get_vectors
        end function
        function toda_thread_count(threads) bind(c)
            import
            integer(c_int), value :: threads
            integer(c_int) :: toda_thread_count
        end function
        subroutine toda_run_jobs(threads, count, job, context) bind(c)
            import
            integer(c_int), value :: threads
            integer(c_size_t), value :: count
            type(c_funptr), value :: job
            type(c_ptr), value :: context
        end subroutine
    end interface
    ! generate.py writes up to here.

contains

    !> A copy of the C string at an address, such as a method's name; empty for NULL.
    function toda_string(address) result(text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        interface
            function c_strlen(string) bind(c, name="strlen")
                import
                type(c_ptr), value :: string
                integer(c_size_t) :: c_strlen
            end function
        end interface
        text = ""
        if (.not. c_associated(address)) return
        call c_f_pointer(address, letters, [c_strlen(address)])
        text = transfer(letters, repeat(" ", size(letters)))
    end function

    !> Why a call failed.
    function toda_message(error) result(text)
        type(toda_error), intent(in), target :: error
        character(:), allocatable :: text
        text = toda_string(c_loc(error%message))
    end function

    !> toda_lattice_new() for a chain with formulas, which are given as Fortran's strings.
    function toda_lattice_new_written(lattice, chain, error, potential, onsite, coupling, force, &
                                      friction, drive, let) result(status)
        type(c_ptr), intent(out) :: lattice
        type(toda_chain), intent(in) :: chain
        type(toda_error), intent(inout), optional :: error
        character(*), intent(in), optional :: potential, onsite, coupling, force, friction, drive, let
        integer(c_int) :: status
        type :: c_text
            character(:, c_char), allocatable :: letters
        end type
        type(c_text), target :: texts(7)
        type(toda_chain) :: written
        written = chain
        call point(written%potential_formula, texts(1), potential)
        call point(written%onsite_formula, texts(2), onsite)
        call point(written%coupling_formula, texts(3), coupling)
        call point(written%force_formula, texts(4), force)
        call point(written%friction_formula, texts(5), friction)
        call point(written%drive_formula, texts(6), drive)
        call point(written%let, texts(7), let)
        status = toda_lattice_new(lattice, written, error)
    contains
        subroutine point(field, copy, text)
            type(c_ptr), intent(inout) :: field
            type(c_text), intent(inout), target :: copy
            character(*), intent(in), optional :: text
            if (.not. present(text)) return
            copy%letters = text//c_null_char
            field = c_loc(copy%letters)
        end subroutine
    end function

    !> Points x and y at the state that a method is to advance.
    subroutine toda_frame_state(frame, x, y)
        type(toda_frame), intent(in) :: frame
        real(c_double), pointer, contiguous, intent(out) :: x(:), y(:)
        call c_f_pointer(frame%x, x, [frame%count])
        call c_f_pointer(frame%y, y, [frame%count])
    end subroutine

    !> A method's history array number `which`, from 1.
    function toda_frame_history(frame, which) result(array)
        type(toda_frame), intent(in) :: frame
        integer, intent(in) :: which
        real(c_double), pointer, contiguous :: array(:)
        array => frame_array(frame, frame%history, which)
    end function

    !> A method's scratch array number `which`, from 1.
    function toda_frame_scratch(frame, which) result(array)
        type(toda_frame), intent(in) :: frame
        integer, intent(in) :: which
        real(c_double), pointer, contiguous :: array(:)
        array => frame_array(frame, frame%scratch, which)
    end function

    function frame_array(frame, table, which) result(array)
        type(toda_frame), intent(in) :: frame
        type(c_ptr), intent(in) :: table
        integer, intent(in) :: which
        real(c_double), pointer, contiguous :: array(:)
        type(c_ptr), pointer :: addresses(:)
        call c_f_pointer(table, addresses, [which])
        call c_f_pointer(addresses(which), array, [frame%count])
    end function

    ! bindings/abi/generate.py writes from here.

    function toda_status_string(status) result(answer)
        integer(c_int), value :: status
        character(:), allocatable :: answer
        interface
            function c_toda_status_string(status) bind(c, name="toda_status_string")
                import
                integer(c_int), value :: status
                type(c_ptr) :: c_toda_status_string
            end function
        end interface
        answer = toda_string(c_toda_status_string(status))
    end function

    function toda_error_set(error, status, message) result(answer)
        type(toda_error), intent(inout), optional :: error
        integer(c_int), value :: status
        character(*), intent(in) :: message
        integer(c_int) :: answer
        interface
            function c_toda_error_set(error, status, message) bind(c, name="toda_error_set")
                import
                type(toda_error), intent(inout), optional :: error
                integer(c_int), value :: status
                character(kind=c_char), intent(in) :: message(*)
                integer(c_int) :: c_toda_error_set
            end function
        end interface
        answer = c_toda_error_set(error, status, trim(message)//c_null_char)
    end function

    function toda_potential_name(potential) result(answer)
        integer(c_int), value :: potential
        character(:), allocatable :: answer
        interface
            function c_toda_potential_name(potential) bind(c, name="toda_potential_name")
                import
                integer(c_int), value :: potential
                type(c_ptr) :: c_toda_potential_name
            end function
        end interface
        answer = toda_string(c_toda_potential_name(potential))
    end function

    function toda_ends_name(ends) result(answer)
        integer(c_int), value :: ends
        character(:), allocatable :: answer
        interface
            function c_toda_ends_name(ends) bind(c, name="toda_ends_name")
                import
                integer(c_int), value :: ends
                type(c_ptr) :: c_toda_ends_name
            end function
        end interface
        answer = toda_string(c_toda_ends_name(ends))
    end function

    function toda_parameter_name(parameter) result(answer)
        integer(c_int), value :: parameter
        character(:), allocatable :: answer
        interface
            function c_toda_parameter_name(parameter) bind(c, name="toda_parameter_name")
                import
                integer(c_int), value :: parameter
                type(c_ptr) :: c_toda_parameter_name
            end function
        end interface
        answer = toda_string(c_toda_parameter_name(parameter))
    end function

    function toda_warning_name(kind) result(answer)
        integer(c_int), value :: kind
        character(:), allocatable :: answer
        interface
            function c_toda_warning_name(kind) bind(c, name="toda_warning_name")
                import
                integer(c_int), value :: kind
                type(c_ptr) :: c_toda_warning_name
            end function
        end interface
        answer = toda_string(c_toda_warning_name(kind))
    end function

    function toda_warnings_message(warnings, index) result(answer)
        type(c_ptr), value :: warnings
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_warnings_message(warnings, index) bind(c, &
                    name="toda_warnings_message")
                import
                type(c_ptr), value :: warnings
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_warnings_message
            end function
        end interface
        answer = toda_string(c_toda_warnings_message(warnings, index))
    end function

    subroutine toda_warnings_add(warnings, kind, message)
        type(c_ptr), value :: warnings
        integer(c_int), value :: kind
        character(*), intent(in) :: message
        interface
            subroutine c_toda_warnings_add(warnings, kind, message) bind(c, &
                    name="toda_warnings_add")
                import
                type(c_ptr), value :: warnings
                integer(c_int), value :: kind
                character(kind=c_char), intent(in) :: message(*)
            end subroutine
        end interface
        call c_toda_warnings_add(warnings, kind, trim(message)//c_null_char)
    end subroutine

    function toda_lattice_chain(lattice) result(answer)
        type(c_ptr), value :: lattice
        type(toda_chain), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_lattice_chain(lattice) bind(c, name="toda_lattice_chain")
                import
                type(c_ptr), value :: lattice
                type(c_ptr) :: c_toda_lattice_chain
            end function
        end interface
        address = c_toda_lattice_chain(lattice)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_csv_load(lattice, path, error) result(answer)
        type(c_ptr), value :: lattice
        character(*), intent(in) :: path
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_csv_load(lattice, path, error) bind(c, name="toda_csv_load")
                import
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: path(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_csv_load
            end function
        end interface
        answer = c_toda_csv_load(lattice, trim(path)//c_null_char, error)
    end function

    function toda_csv_open(csv, path, error) result(answer)
        type(c_ptr), intent(out) :: csv
        character(*), intent(in) :: path
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_csv_open(csv, path, error) bind(c, name="toda_csv_open")
                import
                type(c_ptr), intent(out) :: csv
                character(kind=c_char), intent(in) :: path(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_csv_open
            end function
        end interface
        answer = c_toda_csv_open(csv, trim(path)//c_null_char, error)
    end function

    function toda_csv_open_with(csv, path, options, error) result(answer)
        type(c_ptr), intent(out) :: csv
        character(*), intent(in) :: path
        type(toda_csv_options), intent(in), optional :: options
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_csv_open_with(csv, path, options, error) bind(c, &
                    name="toda_csv_open_with")
                import
                type(c_ptr), intent(out) :: csv
                character(kind=c_char), intent(in) :: path(*)
                type(toda_csv_options), intent(in), optional :: options
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_csv_open_with
            end function
        end interface
        answer = c_toda_csv_open_with(csv, trim(path)//c_null_char, options, error)
    end function

    function toda_csv_save(lattice, view, first, count, path, error) result(answer)
        type(c_ptr), value :: lattice
        integer(c_int), value :: view
        integer(c_int64_t), value :: first
        integer(c_size_t), value :: count
        character(*), intent(in) :: path
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_csv_save(lattice, view, first, count, path, error) bind(c, &
                    name="toda_csv_save")
                import
                type(c_ptr), value :: lattice
                integer(c_int), value :: view
                integer(c_int64_t), value :: first
                integer(c_size_t), value :: count
                character(kind=c_char), intent(in) :: path(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_csv_save
            end function
        end interface
        answer = c_toda_csv_save(lattice, view, first, count, trim(path)//c_null_char, error)
    end function

    subroutine toda_csv_check_name(lattice, path)
        type(c_ptr), value :: lattice
        character(*), intent(in) :: path
        interface
            subroutine c_toda_csv_check_name(lattice, path) bind(c, name="toda_csv_check_name")
                import
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: path(*)
            end subroutine
        end interface
        call c_toda_csv_check_name(lattice, trim(path)//c_null_char)
    end subroutine

    function toda_kernel_name(kernel) result(answer)
        integer(c_int), value :: kernel
        character(:), allocatable :: answer
        interface
            function c_toda_kernel_name(kernel) bind(c, name="toda_kernel_name")
                import
                integer(c_int), value :: kernel
                type(c_ptr) :: c_toda_kernel_name
            end function
        end interface
        answer = toda_string(c_toda_kernel_name(kernel))
    end function

    function toda_generator_name(generator) result(answer)
        integer(c_int), value :: generator
        character(:), allocatable :: answer
        interface
            function c_toda_generator_name(generator) bind(c, name="toda_generator_name")
                import
                integer(c_int), value :: generator
                type(c_ptr) :: c_toda_generator_name
            end function
        end interface
        answer = toda_string(c_toda_generator_name(generator))
    end function

    function toda_method_at(index) result(answer)
        integer(c_size_t), value :: index
        type(toda_method), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_at(index) bind(c, name="toda_method_at")
                import
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_method_at
            end function
        end interface
        address = c_toda_method_at(index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_method_find(method, name, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        character(*), intent(in) :: name
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_find(method, name, error) bind(c, name="toda_method_find")
                import
                type(c_ptr), intent(out) :: method
                character(kind=c_char), intent(in) :: name(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_find
            end function
        end interface
        answer = c_toda_method_find(address, trim(name)//c_null_char, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_method_from_tableau(method, tableau, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        type(toda_tableau), intent(in) :: tableau
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_from_tableau(method, tableau, error) bind(c, &
                    name="toda_method_from_tableau")
                import
                type(c_ptr), intent(out) :: method
                type(toda_tableau), intent(in) :: tableau
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_from_tableau
            end function
        end interface
        answer = c_toda_method_from_tableau(address, tableau, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_method_from_splitting(method, splitting, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        type(toda_splitting), intent(in) :: splitting
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_from_splitting(method, splitting, error) bind(c, &
                    name="toda_method_from_splitting")
                import
                type(c_ptr), intent(out) :: method
                type(toda_splitting), intent(in) :: splitting
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_from_splitting
            end function
        end interface
        answer = c_toda_method_from_splitting(address, splitting, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_stepper_new_named(stepper, lattice, name, options, error) result(answer)
        type(c_ptr), intent(out) :: stepper
        type(c_ptr), value :: lattice
        character(*), intent(in) :: name
        type(toda_stepper_options), intent(in), optional :: options
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_stepper_new_named(stepper, lattice, name, options, error) bind(c, &
                    name="toda_stepper_new_named")
                import
                type(c_ptr), intent(out) :: stepper
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: name(*)
                type(toda_stepper_options), intent(in), optional :: options
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_stepper_new_named
            end function
        end interface
        answer = c_toda_stepper_new_named(stepper, lattice, trim(name)//c_null_char, options, &
                error)
    end function

    function toda_stepper_method(stepper) result(answer)
        type(c_ptr), value :: stepper
        type(toda_method), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_stepper_method(stepper) bind(c, name="toda_stepper_method")
                import
                type(c_ptr), value :: stepper
                type(c_ptr) :: c_toda_stepper_method
            end function
        end interface
        address = c_toda_stepper_method(stepper)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_stepper_get_options(stepper) result(answer)
        type(c_ptr), value :: stepper
        type(toda_stepper_options), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_stepper_get_options(stepper) bind(c, name="toda_stepper_get_options")
                import
                type(c_ptr), value :: stepper
                type(c_ptr) :: c_toda_stepper_get_options
            end function
        end interface
        address = c_toda_stepper_get_options(stepper)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_polarity_name(polarity) result(answer)
        integer(c_int), value :: polarity
        character(:), allocatable :: answer
        interface
            function c_toda_polarity_name(polarity) bind(c, name="toda_polarity_name")
                import
                integer(c_int), value :: polarity
                type(c_ptr) :: c_toda_polarity_name
            end function
        end interface
        answer = toda_string(c_toda_polarity_name(polarity))
    end function

    function toda_wave_describe(wave) result(answer)
        type(c_ptr), value :: wave
        type(toda_wave_summary), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_wave_describe(wave) bind(c, name="toda_wave_describe")
                import
                type(c_ptr), value :: wave
                type(c_ptr) :: c_toda_wave_describe
            end function
        end interface
        address = c_toda_wave_describe(wave)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_convention_name(convention) result(answer)
        integer(c_int), value :: convention
        character(:), allocatable :: answer
        interface
            function c_toda_convention_name(convention) bind(c, name="toda_convention_name")
                import
                integer(c_int), value :: convention
                type(c_ptr) :: c_toda_convention_name
            end function
        end interface
        answer = toda_string(c_toda_convention_name(convention))
    end function

    function toda_region_name(region) result(answer)
        integer(c_int), value :: region
        character(:), allocatable :: answer
        interface
            function c_toda_region_name(region) bind(c, name="toda_region_name")
                import
                integer(c_int), value :: region
                type(c_ptr) :: c_toda_region_name
            end function
        end interface
        answer = toda_string(c_toda_region_name(region))
    end function

    function toda_solver_name(solver) result(answer)
        integer(c_int), value :: solver
        character(:), allocatable :: answer
        interface
            function c_toda_solver_name(solver) bind(c, name="toda_solver_name")
                import
                integer(c_int), value :: solver
                type(c_ptr) :: c_toda_solver_name
            end function
        end interface
        answer = toda_string(c_toda_solver_name(solver))
    end function

    function toda_verdict_name(verdict) result(answer)
        integer(c_int), value :: verdict
        character(:), allocatable :: answer
        interface
            function c_toda_verdict_name(verdict) bind(c, name="toda_verdict_name")
                import
                integer(c_int), value :: verdict
                type(c_ptr) :: c_toda_verdict_name
            end function
        end interface
        answer = toda_string(c_toda_verdict_name(verdict))
    end function

    function toda_check_at(check, index) result(answer)
        type(c_ptr), value :: check
        integer(c_size_t), value :: index
        type(toda_finding), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_check_at(check, index) bind(c, name="toda_check_at")
                import
                type(c_ptr), value :: check
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_check_at
            end function
        end interface
        address = c_toda_check_at(check, index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_check_find(check, name) result(answer)
        type(c_ptr), value :: check
        character(*), intent(in) :: name
        type(toda_finding), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_check_find(check, name) bind(c, name="toda_check_find")
                import
                type(c_ptr), value :: check
                character(kind=c_char), intent(in) :: name(*)
                type(c_ptr) :: c_toda_check_find
            end function
        end interface
        address = c_toda_check_find(check, trim(name)//c_null_char)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_quantity_name(quantity) result(answer)
        integer(c_int), value :: quantity
        character(:), allocatable :: answer
        interface
            function c_toda_quantity_name(quantity) bind(c, name="toda_quantity_name")
                import
                integer(c_int), value :: quantity
                type(c_ptr) :: c_toda_quantity_name
            end function
        end interface
        answer = toda_string(c_toda_quantity_name(quantity))
    end function

    function toda_stepper_measurement(stepper, index) result(answer)
        type(c_ptr), value :: stepper
        integer(c_size_t), value :: index
        type(toda_measurement), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_stepper_measurement(stepper, index) bind(c, &
                    name="toda_stepper_measurement")
                import
                type(c_ptr), value :: stepper
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_stepper_measurement
            end function
        end interface
        address = c_toda_stepper_measurement(stepper, index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_checkpoint_save(stepper, path, note, note_size, error) result(answer)
        type(c_ptr), value :: stepper
        character(*), intent(in) :: path
        type(c_ptr), value :: note
        integer(c_size_t), value :: note_size
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_save(stepper, path, note, note_size, error) bind(c, &
                    name="toda_checkpoint_save")
                import
                type(c_ptr), value :: stepper
                character(kind=c_char), intent(in) :: path(*)
                type(c_ptr), value :: note
                integer(c_size_t), value :: note_size
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_save
            end function
        end interface
        answer = c_toda_checkpoint_save(stepper, trim(path)//c_null_char, note, note_size, error)
    end function

    function toda_checkpoint_save_lattice(lattice, path, note, note_size, error) result(answer)
        type(c_ptr), value :: lattice
        character(*), intent(in) :: path
        type(c_ptr), value :: note
        integer(c_size_t), value :: note_size
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_save_lattice(lattice, path, note, note_size, error) bind(c, &
                    name="toda_checkpoint_save_lattice")
                import
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: path(*)
                type(c_ptr), value :: note
                integer(c_size_t), value :: note_size
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_save_lattice
            end function
        end interface
        answer = c_toda_checkpoint_save_lattice(lattice, trim(path)//c_null_char, note, note_size, &
                error)
    end function

    function toda_checkpoint_save_ensemble(ensemble, path, note, note_size, error) result(answer)
        type(c_ptr), value :: ensemble
        character(*), intent(in) :: path
        type(c_ptr), value :: note
        integer(c_size_t), value :: note_size
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_save_ensemble(ensemble, path, note, note_size, error) &
                    bind(c, name="toda_checkpoint_save_ensemble")
                import
                type(c_ptr), value :: ensemble
                character(kind=c_char), intent(in) :: path(*)
                type(c_ptr), value :: note
                integer(c_size_t), value :: note_size
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_save_ensemble
            end function
        end interface
        answer = c_toda_checkpoint_save_ensemble(ensemble, trim(path)//c_null_char, note, &
                note_size, error)
    end function

    function toda_checkpoint_save_joined(parts, size, path, note, note_size, error) result(answer)
        type(c_ptr), value :: parts
        integer(c_size_t), value :: size
        character(*), intent(in) :: path
        type(c_ptr), value :: note
        integer(c_size_t), value :: note_size
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_save_joined(parts, size, path, note, note_size, error) &
                    bind(c, name="toda_checkpoint_save_joined")
                import
                type(c_ptr), value :: parts
                integer(c_size_t), value :: size
                character(kind=c_char), intent(in) :: path(*)
                type(c_ptr), value :: note
                integer(c_size_t), value :: note_size
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_save_joined
            end function
        end interface
        answer = c_toda_checkpoint_save_joined(parts, size, trim(path)//c_null_char, note, &
                note_size, error)
    end function

    function toda_checkpoint_load(lattice, stepper, path, options, error) result(answer)
        type(c_ptr), intent(out) :: lattice
        type(c_ptr), intent(out) :: stepper
        character(*), intent(in) :: path
        type(toda_restore_options), intent(in), optional :: options
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_load(lattice, stepper, path, options, error) bind(c, &
                    name="toda_checkpoint_load")
                import
                type(c_ptr), intent(out) :: lattice
                type(c_ptr), intent(out) :: stepper
                character(kind=c_char), intent(in) :: path(*)
                type(toda_restore_options), intent(in), optional :: options
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_load
            end function
        end interface
        answer = c_toda_checkpoint_load(lattice, stepper, trim(path)//c_null_char, options, error)
    end function

    function toda_checkpoint_open(checkpoint, path, error) result(answer)
        type(c_ptr), intent(out) :: checkpoint
        character(*), intent(in) :: path
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_checkpoint_open(checkpoint, path, error) bind(c, &
                    name="toda_checkpoint_open")
                import
                type(c_ptr), intent(out) :: checkpoint
                character(kind=c_char), intent(in) :: path(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_checkpoint_open
            end function
        end interface
        answer = c_toda_checkpoint_open(checkpoint, trim(path)//c_null_char, error)
    end function

    function toda_checkpoint_method(checkpoint) result(answer)
        type(c_ptr), value :: checkpoint
        character(:), allocatable :: answer
        interface
            function c_toda_checkpoint_method(checkpoint) bind(c, name="toda_checkpoint_method")
                import
                type(c_ptr), value :: checkpoint
                type(c_ptr) :: c_toda_checkpoint_method
            end function
        end interface
        answer = toda_string(c_toda_checkpoint_method(checkpoint))
    end function

    function toda_data_name(index) result(answer)
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_data_name(index) bind(c, name="toda_data_name")
                import
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_data_name
            end function
        end interface
        answer = toda_string(c_toda_data_name(index))
    end function

    function toda_data_summary(index) result(answer)
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_data_summary(index) bind(c, name="toda_data_summary")
                import
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_data_summary
            end function
        end interface
        answer = toda_string(c_toda_data_summary(index))
    end function

    function toda_lattice_set_named(lattice, name, error) result(answer)
        type(c_ptr), value :: lattice
        character(*), intent(in) :: name
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_lattice_set_named(lattice, name, error) bind(c, &
                    name="toda_lattice_set_named")
                import
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: name(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_lattice_set_named
            end function
        end interface
        answer = c_toda_lattice_set_named(lattice, trim(name)//c_null_char, error)
    end function

    function toda_lattice_new_named(lattice, name, error) result(answer)
        type(c_ptr), intent(out) :: lattice
        character(*), intent(in) :: name
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_lattice_new_named(lattice, name, error) bind(c, &
                    name="toda_lattice_new_named")
                import
                type(c_ptr), intent(out) :: lattice
                character(kind=c_char), intent(in) :: name(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_lattice_new_named
            end function
        end interface
        answer = c_toda_lattice_new_named(lattice, trim(name)//c_null_char, error)
    end function

    function toda_lattice_set_formula(lattice, text, seed, error) result(answer)
        type(c_ptr), value :: lattice
        character(*), intent(in) :: text
        integer(c_int64_t), value :: seed
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_lattice_set_formula(lattice, text, seed, error) bind(c, &
                    name="toda_lattice_set_formula")
                import
                type(c_ptr), value :: lattice
                character(kind=c_char), intent(in) :: text(*)
                integer(c_int64_t), value :: seed
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_lattice_set_formula
            end function
        end interface
        answer = c_toda_lattice_set_formula(lattice, trim(text)//c_null_char, seed, error)
    end function

    function toda_npy_new(npy, path, options, error) result(answer)
        type(c_ptr), intent(out) :: npy
        character(*), intent(in) :: path
        type(toda_npy_options), intent(in), optional :: options
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_npy_new(npy, path, options, error) bind(c, name="toda_npy_new")
                import
                type(c_ptr), intent(out) :: npy
                character(kind=c_char), intent(in) :: path(*)
                type(toda_npy_options), intent(in), optional :: options
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_npy_new
            end function
        end interface
        answer = c_toda_npy_new(npy, trim(path)//c_null_char, options, error)
    end function

    function toda_option_at(index) result(answer)
        integer(c_size_t), value :: index
        type(toda_option), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_option_at(index) bind(c, name="toda_option_at")
                import
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_option_at
            end function
        end interface
        address = c_toda_option_at(index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_option_choice(name, index) result(answer)
        character(*), intent(in) :: name
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_option_choice(name, index) bind(c, name="toda_option_choice")
                import
                character(kind=c_char), intent(in) :: name(*)
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_option_choice
            end function
        end interface
        answer = toda_string(c_toda_option_choice(trim(name)//c_null_char, index))
    end function

    function toda_option_choice_summary(name, index) result(answer)
        character(*), intent(in) :: name
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_option_choice_summary(name, index) bind(c, &
                    name="toda_option_choice_summary")
                import
                character(kind=c_char), intent(in) :: name(*)
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_option_choice_summary
            end function
        end interface
        answer = toda_string(c_toda_option_choice_summary(trim(name)//c_null_char, index))
    end function

    function toda_study_set(study, name, text, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        character(*), intent(in) :: text
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_set(study, name, text, error) bind(c, name="toda_study_set")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                character(kind=c_char), intent(in) :: text(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_set
            end function
        end interface
        answer = c_toda_study_set(study, trim(name)//c_null_char, trim(text)//c_null_char, error)
    end function

    function toda_study_set_numbers(study, name, count, values, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: values(*)
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_set_numbers(study, name, count, values, error) bind(c, &
                    name="toda_study_set_numbers")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                integer(c_size_t), value :: count
                real(c_double), intent(in) :: values(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_set_numbers
            end function
        end interface
        answer = c_toda_study_set_numbers(study, trim(name)//c_null_char, count, values, error)
    end function

    function toda_study_set_table(study, name, columns, rows, values, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        character(*), intent(in) :: columns
        integer(c_size_t), value :: rows
        real(c_double), intent(in) :: values(*)
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_set_table(study, name, columns, rows, values, error) bind(c, &
                    name="toda_study_set_table")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                character(kind=c_char), intent(in) :: columns(*)
                integer(c_size_t), value :: rows
                real(c_double), intent(in) :: values(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_set_table
            end function
        end interface
        answer = c_toda_study_set_table(study, trim(name)//c_null_char, &
                trim(columns)//c_null_char, rows, values, error)
    end function

    function toda_study_add_quantity(study, name, count, measure, context, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        integer(c_size_t), value :: count
        type(c_funptr), value :: measure
        type(c_ptr), value :: context
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_add_quantity(study, name, count, measure, context, error) &
                    bind(c, name="toda_study_add_quantity")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                integer(c_size_t), value :: count
                type(c_funptr), value :: measure
                type(c_ptr), value :: context
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_add_quantity
            end function
        end interface
        answer = c_toda_study_add_quantity(study, trim(name)//c_null_char, count, measure, &
                context, error)
    end function

    function toda_study_get(study, name) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        character(:), allocatable :: answer
        interface
            function c_toda_study_get(study, name) bind(c, name="toda_study_get")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                type(c_ptr) :: c_toda_study_get
            end function
        end interface
        answer = toda_string(c_toda_study_get(study, trim(name)//c_null_char))
    end function

    function toda_study_save(study, path, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: path
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_save(study, path, error) bind(c, name="toda_study_save")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: path(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_save
            end function
        end interface
        answer = c_toda_study_save(study, trim(path)//c_null_char, error)
    end function

    function toda_study_summary(study) result(answer)
        type(c_ptr), value :: study
        type(toda_summary), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_study_summary(study) bind(c, name="toda_study_summary")
                import
                type(c_ptr), value :: study
                type(c_ptr) :: c_toda_study_summary
            end function
        end interface
        address = c_toda_study_summary(study)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_study_column(study, index) result(answer)
        type(c_ptr), value :: study
        integer(c_size_t), value :: index
        type(toda_column), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_study_column(study, index) bind(c, name="toda_study_column")
                import
                type(c_ptr), value :: study
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_study_column
            end function
        end interface
        address = c_toda_study_column(study, index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_study_word(study, index) result(answer)
        type(c_ptr), value :: study
        integer(c_size_t), value :: index
        type(toda_column), pointer :: answer
        type(c_ptr) :: address
        interface
            function c_toda_study_word(study, index) bind(c, name="toda_study_word")
                import
                type(c_ptr), value :: study
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_study_word
            end function
        end interface
        address = c_toda_study_word(study, index)
        nullify (answer)
        if (c_associated(address)) call c_f_pointer(address, answer)
    end function

    function toda_study_read(study, name, values, error) result(answer)
        type(c_ptr), value :: study
        character(*), intent(in) :: name
        real(c_double), intent(inout) :: values(*)
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        interface
            function c_toda_study_read(study, name, values, error) bind(c, name="toda_study_read")
                import
                type(c_ptr), value :: study
                character(kind=c_char), intent(in) :: name(*)
                real(c_double), intent(inout) :: values(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_study_read
            end function
        end interface
        answer = c_toda_study_read(study, trim(name)//c_null_char, values, error)
    end function

    function toda_study_record(study, index) result(answer)
        type(c_ptr), value :: study
        integer(c_size_t), value :: index
        character(:), allocatable :: answer
        interface
            function c_toda_study_record(study, index) bind(c, name="toda_study_record")
                import
                type(c_ptr), value :: study
                integer(c_size_t), value :: index
                type(c_ptr) :: c_toda_study_record
            end function
        end interface
        answer = toda_string(c_toda_study_record(study, index))
    end function

    function toda_method_tangent(method, splitting, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        type(toda_method), intent(in) :: splitting
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_tangent(method, splitting, error) bind(c, &
                    name="toda_method_tangent")
                import
                type(c_ptr), intent(out) :: method
                type(toda_method), intent(in) :: splitting
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_tangent
            end function
        end interface
        answer = c_toda_method_tangent(address, splitting, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_method_tangents(method, splitting, count, kind, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        type(toda_method), intent(in) :: splitting
        integer(c_size_t), value :: count
        integer(c_int), value :: kind
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_tangents(method, splitting, count, kind, error) bind(c, &
                    name="toda_method_tangents")
                import
                type(c_ptr), intent(out) :: method
                type(toda_method), intent(in) :: splitting
                integer(c_size_t), value :: count
                integer(c_int), value :: kind
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_tangents
            end function
        end interface
        answer = c_toda_method_tangents(address, splitting, count, kind, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_method_tangent_named(method, name, error) result(answer)
        type(toda_method), pointer, intent(out) :: method
        character(*), intent(in) :: name
        type(toda_error), intent(inout), optional :: error
        integer(c_int) :: answer
        type(c_ptr) :: address
        interface
            function c_toda_method_tangent_named(method, name, error) bind(c, &
                    name="toda_method_tangent_named")
                import
                type(c_ptr), intent(out) :: method
                character(kind=c_char), intent(in) :: name(*)
                type(toda_error), intent(inout), optional :: error
                integer(c_int) :: c_toda_method_tangent_named
            end function
        end interface
        answer = c_toda_method_tangent_named(address, trim(name)//c_null_char, error)
        nullify (method)
        if (answer == TODA_OK) call c_f_pointer(address, method)
    end function

    function toda_version() result(answer)
        character(:), allocatable :: answer
        interface
            function c_toda_version() bind(c, name="toda_version")
                import
                type(c_ptr) :: c_toda_version
            end function
        end interface
        answer = toda_string(c_toda_version())
    end function
    ! generate.py writes up to here.
end module
