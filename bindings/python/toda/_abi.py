"""The C headers, for ctypes."""
from ctypes import (CFUNCTYPE, Structure, c_char, c_char_p, c_double, c_int, c_int64, c_size_t,
                    c_uint64, c_void_p)
from typing import Any

# bindings/abi/generate.py writes from here.
TODA_MESSAGE_SIZE = 508
TODA_ALL_THREADS = -1
TODA_MAX_THREADS = 1024
TODA_MAX_SITES = 134217728
TODA_MAX_SITE_NUMBER = 4503599627370496
TODA_MAX_FORMULA = 4096
TODA_MAX_NESTING = 64
TODA_MAX_NAMES = 256
TODA_MAX_WARNINGS = 8
TODA_CSV_MAX_BYTES = 17179869184
TODA_CSV_MAX_LINE = 65536
TODA_CSV_NUMBER_SIZE = 32
TODA_PAPER_METHODS = 7
TODA_MAX_STAGES = 48
TODA_MAX_STEPS = 9007199254740992
TODA_BENCHMARK_MAX_TIME = 1e6
TODA_MAX_MEASURED = 134217728
TODA_MAX_MEMBERS = 1048576
TODA_MAX_NOTE = 1073741824
TODA_MAX_FORMULA_SITE = 131072
TODA_MAX_SOLITONS = 128
TODA_NPY_MAX_HEADER = 10000
TODA_NPY_MAX_FIELDS = 256
TODA_MAX_MODES = 4194304
TODA_MAX_UNEQUAL_MODES = 4096
TODA_MAX_INTEGRALS = 32
TODA_MAX_LAX_PARTICLES = 16384
TODA_MAX_ORBIT_PARTICLES = 2048
TODA_RING_MAX_PARTICLES = 2048
TODA_RING_MAX_TIME = 1e15
TODA_RING_MAX_STRAIN = 200.0
TODA_RING_MAX_MOMENTUM = 1e6
TODA_SCATTERING_MAX_WIDTH = 4096
TODA_SCATTERING_MAX_SOLITONS = 1024
TODA_SCATTERING_MAX_AMPLITUDE = 100.0
TODA_SCATTERING_MIN_A = 1e-6
TODA_SCATTERING_MAX_TIME = 1e12
TODA_SCATTERING_MAX_SITE = 1000000000000000
TODA_MAX_CASES = 65536
TODA_MAX_TANGENTS = 4096
TODA_MAX_ALIGNING = 128
TODA_VERSION_MAJOR = 1
TODA_VERSION_MINOR = 2
TODA_VERSION_PATCH = 0

toda_status = {"ok": 0, "stopped": 1, "error-argument": 2, "error-memory": 3, "error-limit": 4,
               "error-unknown-name": 5, "error-unsupported": 6, "error-blowup": 7,
               "error-accuracy": 8, "error-io": 9, "error-format": 10, "error-truncated": 11,
               "error-corrupt": 12, "error-version": 13, "error-callback": 14, "error-option": 15}
toda_potential = {"toda": 0, "harmonic": 1, "alpha": 2, "beta": 3, "alpha-beta": 4, "quartic": 5,
                  "morse": 6, "lennard-jones": 7, "hertz": 8, "callback": 9, "rotor": 10,
                  "formula": 100}
toda_ends = {"infinite": 0, "window": 1, "fixed": 2, "periodic": 3, "free": 4}
toda_parameter = {"stiffness": 0, "alpha": 1, "beta": 2, "decay": 3, "spacing": 4, "exponent": 5,
                  "overlap": 6, "onsite-k2": 7, "onsite-k4": 8, "onsite-cosine": 9, "force": 10,
                  "damping": 11}
toda_hook_flag = {"has-energy": 1, "ignores-momenta": 2}
toda_warning = {"other": 0, "table": 1, "view": 2, "thermal": 3, "error-bar": 4, "unstable": 5,
                "energy": 6, "accuracy": 7}
toda_view = {"ab": 0, "deviation": 1, "qp": 2, "strain": 3}
toda_kernel = {"auto": 0, "portable": 1, "avx2": 2, "avx512": 3, "neon": 4}
toda_generator = {"splitmix": 0, "philox": 1}
toda_variables = {"qp": 0, "ab": 1}
toda_method_flag = {"symplectic": 1, "reversible": 2, "adaptive": 4, "baths": 8, "compensates": 16,
                    "out-of-place": 32, "needs-q": 64, "implicit": 128, "conserves-energy": 256,
                    "needs-linear": 512}
toda_observer_flag = {"skip-start": 1, "skip-end": 2, "rising": 4, "falling": 8,
                      "stop-at-event": 16}
toda_polarity = {"auto": 0, "compression": 1, "rarefaction": 2}
toda_convention = {"stated": 0, "tables": 1}
toda_region = {"soliton": 0, "dispersive": 1, "chain": 2, "soliton-right": 3, "dispersive-right": 4,
               "whole": 5}
toda_solver = {"auto": 0, "ist": 1, "extended": 2, "quickest": 3, "wave": 4}
toda_verdict = {"pass": 0, "fail": 1, "not-claimed": 2, "not-applicable": 3}
toda_quantity = {"none": 0, "temperature": 1, "currents": 2, "site-energies": 3, "modes": 4,
                 "heat": 5, "p": 6, "r": 7, "q": 8, "energy": 9, "momentum": 10, "current": 11,
                 "entropy": 12, "participation": 13, "integrals": 14, "custom": 15, "exchanged": 16}
toda_goal_flag = {"fixed-step": 1, "tangents": 2}
toda_sampler = {"direct": 0, "metropolis": 1}
toda_mark = {"fold": 1, "stability": 2, "branching": 4}
toda_coefficient = {"reflection-right": 0, "reflection-left": 1, "transmission": 2}
toda_option_kind = {"text": 0, "switch": 1, "numbers": 2, "range": 3, "items": 4}
toda_option_role = {"origin": 0, "span": 1, "question": 2, "detail": 3, "samples": 4, "shape": 5,
                    "names": 6, "sitting": 7, "program": 8}
toda_stage = {"solving": 0, "drawing": 1, "working": 2, "saving": 3, "finishing": 4}
toda_table = {"state": 0, "tangent-matrix": 1, "series": 2, "averages": 3, "correlations": 4,
              "power-spectrum": 5, "event-times": 6}
toda_column_kind = {"value": 0, "error": 1, "time": 2, "integer": 3, "word": 4, "scanned": 5}
toda_tangents_kind = {"orthonormal": 0, "free": 1, "aligning": 2}

toda_progress_fn = CFUNCTYPE(c_int, c_double, c_void_p)
toda_potential_fn = CFUNCTYPE(c_int, c_int64, c_size_t, c_void_p, c_void_p, c_void_p, c_void_p,
                              c_void_p)
toda_force_fn = CFUNCTYPE(c_int, c_double, c_size_t, c_void_p, c_void_p, c_void_p, c_void_p,
                          c_void_p)
toda_process_fn = CFUNCTYPE(c_int, c_void_p, c_void_p, c_double, c_void_p)
toda_advance_fn = CFUNCTYPE(c_int, c_void_p, c_void_p, c_double, c_uint64, c_void_p)
toda_create_fn = CFUNCTYPE(c_int, c_void_p, c_void_p)
toda_destroy_fn = CFUNCTYPE(None, c_void_p)
toda_observer_fn = CFUNCTYPE(c_int, c_void_p, c_void_p)
toda_event_fn = CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)
toda_measure_fn = CFUNCTYPE(c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p)
toda_ensemble_fn = CFUNCTYPE(c_int, c_void_p, c_void_p)
toda_family_fn = CFUNCTYPE(c_int, c_double, c_void_p, c_void_p, c_void_p)
toda_stage_fn = CFUNCTYPE(c_int, c_int, c_double, c_void_p)
toda_row_fn = CFUNCTYPE(c_int, c_size_t, c_void_p, c_void_p)
toda_report_fn = CFUNCTYPE(c_int, c_void_p, c_void_p)
toda_merge_fn = CFUNCTYPE(c_int, c_void_p, c_size_t, c_void_p)
toda_pass_fn = CFUNCTYPE(c_int, c_int, c_void_p, c_size_t, c_void_p)
toda_job_fn = CFUNCTYPE(None, c_size_t, c_void_p)


class toda_error(Structure):
    _fields_ = [("status", c_int), ("message", c_char * TODA_MESSAGE_SIZE)]


class toda_coefficients(Structure):
    _fields_ = [("parameter", c_int), ("values", c_void_p)]


class toda_drive(Structure):
    _fields_ = [("site", c_int64), ("amplitude", c_double), ("frequency", c_double),
                ("phase", c_double)]


class toda_site_values(Structure):
    _fields_ = [("name", c_char_p), ("values", c_void_p), ("first", c_int64), ("count", c_size_t)]


class toda_chain(Structure):
    _fields_ = [("size", c_size_t), ("potential", c_int), ("ends", c_int), ("particles", c_size_t),
                ("first", c_int64), ("stiffness", c_double), ("alpha", c_double),
                ("beta", c_double), ("decay", c_double), ("spacing", c_double),
                ("exponent", c_double), ("overlap", c_double), ("masses", c_void_p),
                ("springs", c_void_p), ("callback", toda_potential_fn), ("context", c_void_p),
                ("onsite_k2", c_double), ("onsite_k4", c_double), ("onsite_cosine", c_double),
                ("onsite_period", c_double), ("onsite_spacing", c_double), ("force", c_double),
                ("tension", c_double), ("damping", c_double), ("coefficients", c_void_p),
                ("coefficient_count", c_size_t), ("drives", c_void_p), ("drive_count", c_size_t),
                ("hook", toda_force_fn), ("hook_context", c_void_p), ("hook_flags", c_uint64),
                ("potential_formula", c_char_p), ("onsite_formula", c_char_p),
                ("coupling_formula", c_char_p), ("force_formula", c_char_p),
                ("friction_formula", c_char_p), ("drive_formula", c_char_p), ("let", c_char_p),
                ("seed", c_uint64), ("columns", c_void_p), ("column_count", c_size_t)]


class toda_csv_options(Structure):
    _fields_ = [("size", c_size_t), ("columns", c_char_p), ("name", c_char_p),
                ("progress", toda_progress_fn), ("context", c_void_p), ("from_zero", c_int),
                ("coefficients", c_int), ("name_flags", c_int), ("reserved", c_int)]


class toda_frame(Structure):
    _fields_ = [("size", c_size_t), ("count", c_size_t), ("first", c_int64), ("x", c_void_p),
                ("y", c_void_p), ("history", c_void_p), ("values", c_void_p), ("scratch", c_void_p),
                ("start_x", c_void_p), ("start_y", c_void_p), ("start_history", c_void_p),
                ("time", c_double), ("step", c_uint64), ("age", c_uint64), ("error", c_double),
                ("error_power", c_double), ("sites", c_size_t)]


class toda_bath(Structure):
    _fields_ = [("site", c_int64), ("temperature", c_double), ("friction", c_double)]


class toda_stepper_options(Structure):
    _fields_ = [("size", c_size_t), ("kernel", c_int), ("threads", c_int), ("compensated", c_int),
                ("fixed_step", c_int), ("tolerance", c_double), ("baths", c_void_p),
                ("bath_count", c_size_t), ("seed", c_uint64), ("generator", c_int),
                ("exchange_rate", c_double), ("parameters", c_void_p),
                ("parameter_count", c_size_t), ("energy_tolerance", c_double)]


class toda_storage(Structure):
    _fields_ = [("history_arrays", c_size_t), ("history_values", c_size_t),
                ("scratch_arrays", c_size_t)]


class toda_setup(Structure):
    _fields_ = [("size", c_size_t), ("method", c_void_p), ("lattice", c_void_p),
                ("options", c_void_p), ("storage", toda_storage), ("self", c_void_p)]


class toda_method(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("summary", c_char_p), ("order", c_int),
                ("variables", c_int), ("flags", c_uint64), ("tolerance", c_double),
                ("storage", toda_storage), ("context", c_void_p), ("advance", toda_advance_fn),
                ("create", toda_create_fn), ("destroy", toda_destroy_fn),
                ("preprocess", toda_process_fn), ("postprocess", toda_process_fn),
                ("parameter_count", c_size_t)]


class toda_tableau(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("order", c_int), ("variables", c_int),
                ("embedded_order", c_int), ("stages", c_int), ("a", c_void_p), ("b", c_void_p),
                ("embedded", c_void_p), ("null_rule_count", c_size_t), ("null_rules", c_void_p)]


class toda_splitting(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("order", c_int), ("stages", c_int),
                ("drift", c_void_p), ("kick", c_void_p), ("corrector", c_double)]


class toda_observer(Structure):
    _fields_ = [("size", c_size_t), ("observe", toda_observer_fn), ("poll", toda_observer_fn),
                ("context", c_void_p), ("every", c_uint64), ("interval", c_double),
                ("per_decade", c_double), ("times", c_void_p), ("time_count", c_size_t),
                ("event", toda_event_fn), ("flags", c_uint64)]


class toda_wave_summary(Structure):
    _fields_ = [("size", c_size_t), ("amplitude", c_double), ("energy", c_double),
                ("estimate", c_double), ("speed", c_double), ("frequency", c_double),
                ("residual", c_double), ("radius", c_double), ("parameter", c_double),
                ("unstable", c_size_t), ("marks", c_uint64)]


class toda_reference_options(Structure):
    _fields_ = [("size", c_size_t), ("convention", c_int), ("solver", c_int),
                ("tolerance", c_double), ("progress", toda_progress_fn), ("context", c_void_p),
                ("threads", c_int), ("reserved", c_int), ("regions", c_uint64), ("wave", c_void_p)]


class toda_cell(Structure):
    _fields_ = [("region", c_int), ("variable", c_int), ("absolute", c_int), ("unresolved", c_int),
                ("error", c_double), ("uncertainty", c_double)]


class toda_score(Structure):
    _fields_ = [("size", c_size_t), ("solver", c_int), ("convention", c_int), ("seconds", c_double),
                ("steps", c_uint64), ("cell_count", c_size_t), ("cells", toda_cell * 4),
                ("regions", c_uint64), ("by_region", toda_cell * 12), ("forces", c_uint64),
                ("energy_error", c_double)]


class toda_finding(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("text", c_char_p), ("figure", c_double),
                ("verdict", c_int), ("reserved", c_int)]


class toda_measurement(Structure):
    _fields_ = [("size", c_size_t), ("quantity", c_int), ("origin", c_int), ("first", c_int64),
                ("count", c_size_t), ("start", c_double), ("interval", c_double),
                ("lags", c_size_t), ("spread_only", c_size_t), ("measure", toda_measure_fn),
                ("context", c_void_p), ("name", c_char_p), ("origin_name", c_char_p),
                ("definitions", c_char_p), ("segment", c_size_t)]


class toda_ensemble_observer(Structure):
    _fields_ = [("size", c_size_t), ("observe", toda_ensemble_fn), ("poll", toda_progress_fn),
                ("context", c_void_p), ("every", c_uint64), ("interval", c_double),
                ("per_decade", c_double), ("times", c_void_p), ("time_count", c_size_t),
                ("event", toda_event_fn), ("flags", c_uint64)]


class toda_restore_options(Structure):
    _fields_ = [("size", c_size_t), ("method", c_void_p), ("callback", toda_potential_fn),
                ("context", c_void_p), ("kernel", c_int), ("threads", c_int),
                ("hook", toda_force_fn), ("hook_context", c_void_p), ("measure", toda_measure_fn),
                ("measure_context", c_void_p), ("lattice", c_void_p)]


class toda_goal(Structure):
    _fields_ = [("size", c_size_t), ("time", c_double), ("tolerance", c_double), ("dt", c_double),
                ("interval", c_double), ("times", c_void_p), ("time_count", c_size_t),
                ("members", c_size_t), ("flags", c_uint64), ("progress", toda_progress_fn),
                ("context", c_void_p)]


class toda_choice(Structure):
    _fields_ = [("size", c_size_t), ("method", c_void_p), ("dt", c_double), ("tolerance", c_double),
                ("energy_tolerance", c_double), ("estimate", c_double), ("compensated", c_int),
                ("reserved", c_int)]


class toda_extended_options(Structure):
    _fields_ = [("size", c_size_t), ("kernel", c_int), ("threads", c_int), ("tolerance", c_double),
                ("progress", toda_progress_fn), ("context", c_void_p)]


class toda_soliton(Structure):
    _fields_ = [("kappa", c_double), ("position", c_double)]


class toda_thermal(Structure):
    _fields_ = [("size", c_size_t), ("temperature", c_double), ("pressure", c_double),
                ("at_pressure", c_int), ("sampler", c_int), ("seed", c_uint64),
                ("temperatures", c_void_p)]


class toda_npy_options(Structure):
    _fields_ = [("size", c_size_t), ("shape", c_size_t * 3), ("names", c_char_p),
                ("keep", c_uint64)]


class toda_branch_options(Structure):
    _fields_ = [("size", c_size_t), ("family", toda_family_fn), ("context", c_void_p),
                ("start", c_double), ("to", c_double), ("step", c_double)]


class toda_ring_options(Structure):
    _fields_ = [("size", c_size_t), ("tolerance", c_double), ("progress", toda_progress_fn),
                ("context", c_void_p), ("threads", c_int), ("reserved", c_int)]


class toda_scattering_options(Structure):
    _fields_ = [("size", c_size_t), ("tolerance", c_double), ("threads", c_int),
                ("progress", toda_progress_fn), ("context", c_void_p)]


class toda_bound_state(Structure):
    _fields_ = [("size", c_size_t), ("eigenvalue", c_double), ("zeta", c_double),
                ("kappa", c_double), ("velocity", c_double), ("norming", c_double),
                ("log_norming", c_double), ("norming_error", c_double)]


class toda_option(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("value", c_char_p), ("help", c_char_p),
                ("needs", c_char_p), ("group", c_char_p), ("kind", c_int), ("role", c_int)]


class toda_study_host(Structure):
    _fields_ = [("size", c_size_t), ("progress", toda_stage_fn), ("row", toda_row_fn),
                ("report", toda_report_fn), ("merge", toda_merge_fn), ("pass", toda_pass_fn),
                ("context", c_void_p), ("rank", c_int), ("ranks", c_int), ("handles_files", c_int),
                ("reserved", c_int)]


class toda_summary(Structure):
    _fields_ = [("size", c_size_t), ("title", c_char_p), ("table", c_int), ("is_streamed", c_int),
                ("asks_anew", c_int), ("is_unsaved", c_int), ("columns", c_size_t),
                ("members", c_size_t), ("failures", c_size_t), ("start", c_double),
                ("time", c_double), ("event_time", c_double), ("estimate", c_double)]


class toda_column(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("quantity", c_char_p), ("axis", c_char_p),
                ("index", c_int64), ("kind", c_int), ("reserved", c_int)]


# The result, then the parameters.
FUNCTIONS: dict[str, list[Any]] = {
    "toda_status_string": [c_char_p, c_int],
    "toda_error_set": [c_int, c_void_p, c_int, c_char_p],
    "toda_potential_name": [c_char_p, c_int],
    "toda_ends_name": [c_char_p, c_int],
    "toda_parameter_name": [c_char_p, c_int],
    "toda_parameter_count": [c_size_t, c_int, c_int, c_size_t],
    "toda_warning_name": [c_char_p, c_int],
    "toda_warnings_count": [c_size_t, c_void_p],
    "toda_warnings_message": [c_char_p, c_void_p, c_size_t],
    "toda_warnings_kind": [c_int, c_void_p, c_size_t],
    "toda_warnings_has": [c_int, c_void_p, c_int],
    "toda_warnings_add": [None, c_void_p, c_int, c_char_p],
    "toda_warnings_clear": [None, c_void_p],
    "toda_lattice_new": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_lattice_clone": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_lattice_free": [None, c_void_p],
    "toda_lattice_chain": [c_void_p, c_void_p],
    "toda_lattice_warnings": [c_void_p, c_void_p],
    "toda_lattice_range": [None, c_void_p, c_void_p, c_void_p],
    "toda_lattice_bonds": [None, c_void_p, c_void_p, c_void_p],
    "toda_lattice_get": [c_int, c_void_p, c_int, c_int64, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_lattice_set": [c_int, c_void_p, c_int, c_int64, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_lattice_clear": [c_int, c_void_p, c_void_p],
    "toda_lattice_time": [c_double, c_void_p],
    "toda_lattice_steps": [c_uint64, c_void_p],
    "toda_lattice_set_clock": [c_int, c_void_p, c_double, c_uint64, c_void_p],
    "toda_lattice_potential": [c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p, c_void_p,
                               c_void_p, c_void_p],
    "toda_lattice_set_progress": [c_int, c_void_p, toda_progress_fn, c_void_p, c_void_p],
    "toda_csv_load": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_csv_open": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_csv_parse": [c_int, c_void_p, c_void_p, c_size_t, c_void_p],
    "toda_csv_open_with": [c_int, c_void_p, c_char_p, c_void_p, c_void_p],
    "toda_csv_parse_with": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_csv_read": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_csv_free": [None, c_void_p],
    "toda_csv_range": [None, c_void_p, c_void_p, c_void_p],
    "toda_csv_view": [c_int, c_void_p],
    "toda_csv_has_state": [c_int, c_void_p],
    "toda_csv_is_numbered": [c_int, c_void_p],
    "toda_csv_chain": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_csv_warning": [c_int, c_void_p, c_void_p, c_size_t, c_char_p],
    "toda_csv_apply": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_csv_write": [c_int, c_void_p, c_int, c_int64, c_size_t, c_void_p, c_void_p],
    "toda_csv_save": [c_int, c_void_p, c_int, c_int64, c_size_t, c_char_p, c_void_p],
    "toda_csv_check_view": [c_int, c_void_p, c_int, c_int64, c_size_t],
    "toda_csv_check_name": [None, c_void_p, c_char_p],
    "toda_csv_number": [c_size_t, c_char_p, c_double],
    "toda_frame_rhs": [None, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_frame_force": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_kick": [None, c_void_p, c_double, c_void_p, c_void_p],
    "toda_frame_drift": [None, c_void_p, c_double, c_void_p, c_void_p],
    "toda_frame_combine": [None, c_void_p, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_frame_time": [c_double, c_void_p, c_void_p],
    "toda_frame_displacements": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_velocities": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_jacobian": [None, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_frame_drift_kick": [None, c_void_p, c_double, c_double, c_void_p, c_void_p],
    "toda_frame_tensions": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_bond_energies": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_force_of_tensions": [None, c_void_p, c_void_p, c_void_p],
    "toda_frame_split_force": [None, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_frame_linear_flow": [None, c_void_p, c_double, c_void_p, c_void_p],
    "toda_kernel_name": [c_char_p, c_int],
    "toda_kernel_available": [c_int, c_int],
    "toda_kernel_best": [c_int],
    "toda_generator_name": [c_char_p, c_int],
    "toda_stepper_reseed": [c_int, c_void_p, c_uint64, c_void_p],
    "toda_stepper_heat": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_stepper_exchanged": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_method_count": [c_size_t],
    "toda_method_at": [c_void_p, c_size_t],
    "toda_method_find": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_method_from_tableau": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_method_from_splitting": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_method_free": [None, c_void_p],
    "toda_stepper_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_stepper_new_named": [c_int, c_void_p, c_void_p, c_char_p, c_void_p, c_void_p],
    "toda_stepper_free": [None, c_void_p],
    "toda_stepper_method": [c_void_p, c_void_p],
    "toda_stepper_get_options": [c_void_p, c_void_p],
    "toda_stepper_values": [c_void_p, c_void_p, c_void_p],
    "toda_stepper_forces": [c_uint64, c_void_p],
    "toda_stepper_step": [c_int, c_void_p, c_double, c_void_p],
    "toda_stepper_run": [c_int, c_void_p, c_double, c_uint64, c_void_p, c_void_p],
    "toda_stepper_advance": [c_int, c_void_p, c_double, c_double, c_void_p, c_void_p],
    "toda_stepper_run_arrays": [c_int, c_void_p, c_void_p, c_void_p, c_double, c_uint64, c_void_p],
    "toda_stepper_run_arrays_observed": [c_int, c_void_p, c_void_p, c_void_p, c_double, c_uint64,
                                         c_void_p, c_void_p],
    "toda_stepper_crop": [c_int, c_void_p, c_int64, c_size_t, c_void_p],
    "toda_polarity_name": [c_char_p, c_int],
    "toda_wave_new_solitary": [c_int, c_void_p, c_void_p, c_double, c_double, c_int, c_void_p],
    "toda_lattice_set_solitary": [c_int, c_void_p, c_double, c_double, c_int, c_void_p],
    "toda_wave_free": [None, c_void_p],
    "toda_wave_lattice": [c_void_p, c_void_p],
    "toda_wave_at": [c_int, c_void_p, c_double, c_void_p, c_void_p, c_void_p],
    "toda_wave_describe": [c_void_p, c_void_p],
    "toda_convention_name": [c_char_p, c_int],
    "toda_region_name": [c_char_p, c_int],
    "toda_solver_name": [c_char_p, c_int],
    "toda_sorted_norm": [c_int, c_void_p, c_size_t, c_double, c_void_p, c_void_p],
    "toda_sorted_error": [c_int, c_void_p, c_void_p, c_size_t, c_double, c_double, c_void_p,
                          c_void_p, c_void_p],
    "toda_reference_new": [c_int, c_void_p, c_void_p, c_double, c_void_p, c_void_p],
    "toda_reference_new_times": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_reference_free": [None, c_void_p],
    "toda_reference_solver": [c_int, c_void_p],
    "toda_reference_region": [None, c_void_p, c_int, c_void_p, c_void_p, c_void_p],
    "toda_reference_get": [c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p, c_void_p,
                           c_void_p],
    "toda_reference_score": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_reference_score_table": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_reference_run": [c_int, c_void_p, c_void_p, c_double, c_void_p, c_void_p, c_void_p,
                           c_void_p],
    "toda_benchmark": [c_int, c_void_p, c_void_p, c_double, c_double, c_void_p, c_void_p, c_void_p],
    "toda_verdict_name": [c_char_p, c_int],
    "toda_check_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_check_free": [None, c_void_p],
    "toda_check_count": [c_size_t, c_void_p],
    "toda_check_at": [c_void_p, c_void_p, c_size_t],
    "toda_check_find": [c_void_p, c_void_p, c_char_p],
    "toda_check_failures": [c_size_t, c_void_p],
    "toda_quantity_name": [c_char_p, c_int],
    "toda_stepper_measure": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_stepper_measurement": [c_void_p, c_void_p, c_size_t],
    "toda_stepper_clear_measurements": [c_int, c_void_p, c_void_p],
    "toda_stepper_collect": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_statistics_new": [c_int, c_void_p, c_void_p],
    "toda_statistics_free": [None, c_void_p],
    "toda_statistics_add": [c_int, c_void_p, c_size_t, c_size_t, c_void_p, c_void_p],
    "toda_statistics_add_spectrum": [c_int, c_void_p, c_size_t, c_uint64, c_size_t, c_void_p,
                                     c_void_p],
    "toda_statistics_merge": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_statistics_shape": [None, c_void_p, c_void_p, c_void_p],
    "toda_statistics_index": [c_int64, c_void_p, c_size_t],
    "toda_statistics_members": [c_uint64, c_void_p, c_size_t],
    "toda_statistics_get": [c_int, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_statistics_warnings": [c_void_p, c_void_p],
    "toda_statistics_encode": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_statistics_parse": [c_int, c_void_p, c_void_p, c_size_t, c_void_p],
    "toda_member_seed": [c_uint64, c_uint64, c_uint64],
    "toda_ensemble_new": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_ensemble_from_steppers": [c_int, c_void_p, c_void_p, c_size_t, c_int, c_void_p],
    "toda_ensemble_free": [None, c_void_p],
    "toda_ensemble_run": [c_int, c_void_p, c_double, c_uint64, c_void_p],
    "toda_ensemble_advance": [c_int, c_void_p, c_double, c_double, c_void_p],
    "toda_ensemble_run_observed": [c_int, c_void_p, c_double, c_uint64, c_void_p, c_void_p],
    "toda_ensemble_advance_observed": [c_int, c_void_p, c_double, c_double, c_void_p, c_void_p],
    "toda_ensemble_sample": [c_void_p, c_void_p, c_size_t],
    "toda_ensemble_status": [c_int, c_void_p, c_size_t, c_void_p],
    "toda_ensemble_set_status": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_ensemble_stepper": [c_void_p, c_void_p, c_size_t],
    "toda_ensemble_lattice": [c_void_p, c_void_p, c_size_t],
    "toda_ensemble_count": [c_size_t, c_void_p],
    "toda_ensemble_measure": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_ensemble_collect": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_checkpoint_save": [c_int, c_void_p, c_char_p, c_void_p, c_size_t, c_void_p],
    "toda_checkpoint_encode": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_size_t, c_void_p],
    "toda_checkpoint_save_lattice": [c_int, c_void_p, c_char_p, c_void_p, c_size_t, c_void_p],
    "toda_checkpoint_encode_lattice": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_size_t,
                                       c_void_p],
    "toda_checkpoint_save_ensemble": [c_int, c_void_p, c_char_p, c_void_p, c_size_t, c_void_p],
    "toda_checkpoint_encode_ensemble": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_size_t,
                                        c_void_p],
    "toda_checkpoint_save_joined": [c_int, c_void_p, c_size_t, c_char_p, c_void_p, c_size_t,
                                    c_void_p],
    "toda_checkpoint_load": [c_int, c_void_p, c_void_p, c_char_p, c_void_p, c_void_p],
    "toda_checkpoint_open": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_checkpoint_parse": [c_int, c_void_p, c_void_p, c_size_t, c_void_p],
    "toda_checkpoint_free": [None, c_void_p],
    "toda_checkpoint_method": [c_char_p, c_void_p],
    "toda_checkpoint_note": [c_void_p, c_void_p, c_void_p],
    "toda_checkpoint_restore": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_checkpoint_members": [c_size_t, c_void_p],
    "toda_checkpoint_restore_ensemble": [c_int, c_void_p, c_void_p, c_size_t, c_size_t, c_void_p,
                                         c_void_p],
    "toda_choose": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_extended_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_extended_free": [None, c_void_p],
    "toda_extended_advance": [c_int, c_void_p, c_double, c_void_p],
    "toda_extended_time": [c_double, c_void_p],
    "toda_extended_range": [None, c_void_p, c_void_p, c_void_p],
    "toda_extended_get": [c_int, c_void_p, c_int, c_int64, c_size_t, c_void_p, c_void_p, c_void_p,
                          c_void_p],
    "toda_data_name": [c_char_p, c_size_t],
    "toda_data_summary": [c_char_p, c_size_t],
    "toda_lattice_set_named": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_lattice_new_named": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_lattice_set_formula": [c_int, c_void_p, c_char_p, c_uint64, c_void_p],
    "toda_solitons_evaluate": [c_int, c_void_p, c_size_t, c_double, c_int64, c_size_t, c_void_p,
                               c_void_p, c_void_p],
    "toda_lattice_set_solitons": [c_int, c_void_p, c_void_p, c_size_t, c_double, c_void_p],
    "toda_lattice_add_mode": [c_int, c_void_p, c_size_t, c_double, c_double, c_void_p],
    "toda_lattice_add_mode_energy": [c_int, c_void_p, c_size_t, c_double, c_double, c_void_p],
    "toda_lattice_add_mode_packet": [c_int, c_void_p, c_size_t, c_size_t, c_double, c_uint64,
                                     c_void_p],
    "toda_lattice_add_wave_packet": [c_int, c_void_p, c_double, c_double, c_double, c_double,
                                     c_void_p],
    "toda_lattice_add_kick": [c_int, c_void_p, c_int64, c_double, c_void_p],
    "toda_lattice_add_gaussian": [c_int, c_void_p, c_double, c_double, c_uint64, c_void_p],
    "toda_lattice_scale_energy": [c_int, c_void_p, c_double, c_void_p],
    "toda_lattice_draw_thermal": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_lattice_set_thermal": [c_int, c_void_p, c_double, c_uint64, c_void_p],
    "toda_npy_new": [c_int, c_void_p, c_char_p, c_void_p, c_void_p],
    "toda_npy_write": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_npy_flush": [c_int, c_void_p, c_void_p],
    "toda_npy_rows": [c_uint64, c_void_p],
    "toda_npy_width": [c_size_t, c_void_p],
    "toda_npy_free": [None, c_void_p],
    "toda_lattice_energy": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_lattice_forces": [c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p],
    "toda_lattice_momentum": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_lattice_site_energies": [c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p],
    "toda_lattice_heat_currents": [c_int, c_void_p, c_int64, c_size_t, c_void_p, c_void_p],
    "toda_modes_new": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_modes_free": [None, c_void_p],
    "toda_modes_frequency": [c_double, c_void_p, c_size_t],
    "toda_modes_energies": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_modes_amplitudes": [c_int, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_spectral_entropy": [c_int, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_participation_number": [c_int, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_lattice_integrals": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_lattice_lax_spectrum": [c_int, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_wave_new_orbit": [c_int, c_void_p, c_void_p, c_double, c_void_p],
    "toda_wave_multipliers": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_branch_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_branch_next": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_branch_free": [None, c_void_p],
    "toda_ring_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_ring_free": [None, c_void_p],
    "toda_ring_solve": [c_int, c_void_p, c_double, c_int, c_int64, c_size_t, c_void_p, c_void_p,
                        c_void_p, c_void_p],
    "toda_ring_solve_times": [c_int, c_void_p, c_size_t, c_void_p, c_int, c_int64, c_size_t,
                              c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_lattice_set_cnoidal": [c_int, c_void_p, c_size_t, c_double, c_double, c_void_p],
    "toda_lattice_actions": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_scattering_new": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_scattering_free": [None, c_void_p],
    "toda_scattering_count": [c_size_t, c_void_p],
    "toda_scattering_bound_state": [c_int, c_void_p, c_size_t, c_void_p, c_void_p],
    "toda_scattering_speed": [c_double, c_void_p],
    "toda_scattering_evaluate": [c_int, c_void_p, c_int, c_size_t, c_void_p, c_void_p, c_void_p],
    "toda_scattering_range": [c_int, c_void_p, c_double, c_double, c_void_p, c_void_p, c_void_p],
    "toda_scattering_solve": [c_int, c_void_p, c_double, c_int64, c_size_t, c_void_p, c_void_p,
                              c_void_p, c_void_p],
    "toda_scattering_solve_points": [c_int, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p,
                                     c_void_p, c_void_p, c_void_p],
    "toda_scattering_solve_view": [c_int, c_void_p, c_double, c_int, c_int64, c_size_t, c_void_p,
                                   c_void_p, c_void_p, c_void_p],
    "toda_scattering_solve_points_view": [c_int, c_void_p, c_int, c_size_t, c_void_p, c_void_p,
                                          c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_option_at": [c_void_p, c_size_t],
    "toda_option_choice": [c_char_p, c_char_p, c_size_t],
    "toda_option_choice_summary": [c_char_p, c_char_p, c_size_t],
    "toda_study_new": [c_int, c_void_p, c_void_p],
    "toda_study_free": [None, c_void_p],
    "toda_study_set": [c_int, c_void_p, c_char_p, c_char_p, c_void_p],
    "toda_study_set_numbers": [c_int, c_void_p, c_char_p, c_size_t, c_void_p, c_void_p],
    "toda_study_set_table": [c_int, c_void_p, c_char_p, c_char_p, c_size_t, c_void_p, c_void_p],
    "toda_study_set_lattice": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_study_add_method": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_study_add_quantity": [c_int, c_void_p, c_char_p, c_size_t, toda_measure_fn, c_void_p,
                                c_void_p],
    "toda_study_get": [c_char_p, c_void_p, c_char_p],
    "toda_study_lattice": [c_int, c_void_p, c_uint64, c_void_p, c_void_p],
    "toda_study_stepping": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_study_check": [c_int, c_void_p, c_void_p],
    "toda_study_set_host": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_study_prepare": [c_int, c_void_p, c_void_p],
    "toda_study_run": [c_int, c_void_p, c_void_p],
    "toda_study_stop": [None, c_void_p],
    "toda_study_save_soon": [None, c_void_p],
    "toda_study_save": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_study_set_note": [c_int, c_void_p, c_void_p, c_size_t, c_void_p],
    "toda_study_note": [c_void_p, c_void_p, c_void_p],
    "toda_study_summary": [c_void_p, c_void_p],
    "toda_study_column": [c_void_p, c_void_p, c_size_t],
    "toda_study_word": [c_void_p, c_void_p, c_size_t],
    "toda_study_rows": [c_size_t, c_void_p],
    "toda_study_values": [c_void_p, c_void_p],
    "toda_study_read": [c_int, c_void_p, c_char_p, c_void_p, c_void_p],
    "toda_study_record": [c_char_p, c_void_p, c_size_t],
    "toda_study_warnings": [c_void_p, c_void_p],
    "toda_method_tangent": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_tangent_set": [c_int, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_tangent_get": [c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_void_p],
    "toda_tangent_lyapunov": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_method_tangents": [c_int, c_void_p, c_void_p, c_size_t, c_int, c_void_p],
    "toda_method_tangent_named": [c_int, c_void_p, c_char_p, c_void_p],
    "toda_tangent_count": [c_size_t, c_void_p],
    "toda_tangent_spectrum": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_tangent_alignment": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_tangent_matrix": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_tangent_set_vectors": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_tangent_get_vectors": [c_int, c_void_p, c_void_p, c_void_p],
    "toda_thread_count": [c_int, c_int],
    "toda_run_jobs": [None, c_int, c_size_t, toda_job_fn, c_void_p],
    "toda_version": [c_char_p],
}
# generate.py writes up to here.
