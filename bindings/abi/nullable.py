"""Which pointers of the public calls may be NULL. C has no way to say it, so this file does.

A pointer that is not named here is required, which is the safe side. Opaque objects and strings
are never listed: Fortran has c_null_ptr for the first, and needs the second.
"""
import sys

from headers import Headers

IN_EVERY_CALL = {"error", "options", "observer"}

MAY_BE_NULL = {name: set(parameters.split()) for name, parameters in {
    "toda_checkpoint_note": "size",
    "toda_csv_range": "first count",
    "toda_ensemble_set_status": "why",
    "toda_extended_get": "x y estimate",
    "toda_extended_range": "first count",
    "toda_lattice_bonds": "first count",
    "toda_lattice_get": "x y",
    "toda_lattice_new": "chain",
    "toda_lattice_potential": "energy slope curvature",
    "toda_lattice_range": "first count",
    "toda_lattice_set": "x y",
    "toda_reference_get": "x y estimate",
    "toda_reference_region": "first count solved",
    "toda_ring_solve": "x y estimate",
    "toda_ring_solve_times": "x y estimate",
    "toda_scattering_solve": "a_minus_half b estimate",
    "toda_scattering_solve_points": "a_minus_half b estimate",
    "toda_scattering_solve_points_view": "x y estimate",
    "toda_scattering_solve_view": "x y estimate",
    "toda_solitons_evaluate": "a_minus_half b",
    "toda_sorted_error": "absolute relative",
    "toda_statistics_get": "means errors too_short",
    "toda_statistics_shape": "rows columns",
    "toda_stepper_values": "count",
    "toda_study_note": "size",
    "toda_tangent_get": "dr dp log_length",
    "toda_tangent_set": "dr dp",
    # The arrays that the library may leave out when it calls back.
    "toda_force_fn": "energies",
    "toda_potential_fn": "energy slope curvature",
}.items()}

# These are required, but the Fortran module of release 1.1 let a call leave them out. Such a call
# must go on compiling, and gets the library's refusal. Nothing is ever added here.
RELEASED_AS_OPTIONAL = {name: set(parameters.split()) for name, parameters in {
    "toda_checkpoint_encode": "size",
    "toda_lattice_potential": "strain",
    "toda_reference_new_times": "times",
    "toda_ring_solve_times": "times",
    "toda_solitons_evaluate": "solitons",
    "toda_sorted_error": "x truth",
    "toda_stepper_run_arrays_observed": "q p",
}.items()}


def is_optional(function: str, parameter: str, is_callback: bool) -> bool:
    return ((parameter in IN_EVERY_CALL and not is_callback)
            or any(parameter in table.get(function, ())
                   for table in (MAY_BE_NULL, RELEASED_AS_OPTIONAL)))


def check(headers: Headers) -> None:
    """Refuses a name here that is no pointer in the headers."""
    pointers = {(name, parameter.name)
                for name, function in {**headers.functions, **headers.callbacks}.items()
                for parameter in function.parameters if parameter.pointers}
    for name, parameters in (*MAY_BE_NULL.items(), *RELEASED_AS_OPTIONAL.items()):
        for parameter in parameters:
            if (name, parameter) not in pointers:
                sys.exit(f"{__file__}: {name} has no pointer named {parameter}")
