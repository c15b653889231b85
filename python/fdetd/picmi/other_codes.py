"""The keywords of other codes that may be dropped. Any other is the alias of a field, or is refused."""

from fnmatch import fnmatchcase
from typing import Any

PREFIXES = ("warp_", "warpx_", "fbpic_")

SPEED_AND_OUTPUT = """
    warpx_max_grid_size* warpx_blocking_factor* warpx_numprocs warpx_load_balance_* warpx_costs_heuristic_*
    warpx_roundrobin_sfc warpx_amrex_* warpx_sort_* warpx_do_dynamic_scheduling warpx_do_device_synchronize
    warpx_serialize_initial_conditions warpx_break_signals warpx_checkpoint_signals warpx_amr_check_input
    warpx_used_inputs_file warpx_verbose warpx_format warpx_openpmd_* warpx_file_min_digits
    warpx_dump_rz_modes warpx_dump_last_timestep warpx_plot_raw_fields* warpx_plot_finepatch
    warpx_plot_crsepatch warpx_reduced_diags_* warpx_particle_fields_* warpx_save_particles_at_*
    warpx_save_previous_position warpx_add_int_attributes warpx_add_real_attributes
    warpx_do_temperature_deposition warpx_synchronize_velocity warpx_buffer_size fbpic_show_progress
"""

# They tune the other code's way of solving the same equations.
NUMERICAL_METHOD = """
    warpx_current_deposition_algo warpx_charge_deposition_algo warpx_field_gathering_algo warpx_grid_type
    warpx_use_filter warpx_use_fdtd_nci_corr warpx_do_current_centering warpx_current_centering_order
    warpx_field_centering_order warpx_current_correction warpx_psatd_* warpx_periodic_single_box_fft
    warpx_do_multi_J* warpx_pml_ncell warpx_pml_has_particles warpx_do_pml_j_damping warpx_do_pml_in_domain
    warpx_self_fields_* warpx_random_theta warpx_radial_numpercell_power warpx_symmetrization_order
    fbpic_use_ruyten_shapes fbpic_use_modified_volume fbpic_correct_currents fbpic_correct_divE
    fbpic_use_true_rho
"""

# Physics that fdetd lacks, by the value that asks for none of it.
SWITCHED_OFF = {
    0: """warpx_do_not_* warpx_do_resampling warpx_do_qed_* warpx_do_classical_radiation_reaction
        warpx_do_field_ionization warpx_rigid_advance warpx_boost_adjust_transverse_positions
        warpx_reflect_all_velocities warpx_reflection_model_*
        warpx_potential_* warpx_density_min warpx_start_moving_window_step""",
    1: "fbpic_move_positions fbpic_move_momenta warpx_random_fraction warpx_uniform_stride",
    -1: "warpx_end_moving_window_step",
}


def may_be_dropped(name: str, value: Any) -> bool:
    patterns = [SPEED_AND_OUTPUT, NUMERICAL_METHOD, *(off for at, off in SWITCHED_OFF.items() if value == at)]
    return value is None or any(fnmatchcase(name, pattern) for pattern in " ".join(patterns).split())
