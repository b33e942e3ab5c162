package syntax

import (
	"slices"
	"strings"
)

// Dynare's other statements. Any word that is no keyword begins MATLAB code.
var (
	blocks = strings.Fields(`
		histval mshocks heteroskedastic_shocks optim_weights osr_params_bounds ramsey_constraints
		conditional_forecast_paths svar_identification moment_calibration irf_calibration shock_groups
		init2shocks filter_initial_state generate_irfs epilogue matched_moments matched_irfs
		matched_irfs_weights occbin_constraints deterministic_trends model_replace pac_target_info
		restrictions priors`)

	commands = strings.Fields(`
		check resid model_info model_diagnostics identification
		dynare_sensitivity sensitivity simul perfect_foresight_setup perfect_foresight_solver extended_path
		perfect_foresight_with_expectation_errors_setup perfect_foresight_with_expectation_errors_solver
		forecast conditional_forecast plot_conditional_forecast det_cond_forecast calib_smoother
		shock_decomposition realtime_shock_decomposition plot_shock_decomposition
		initial_condition_decomposition squeeze_shock_decomposition model_comparison rplot dynatype dynasave
		write_latex_dynamic_model write_latex_static_model write_latex_original_model
		write_latex_steady_state_model write_latex_definitions write_latex_parameter_table
		write_latex_prior_table collect_latex_files print_bytecode_dynamic_model print_bytecode_static_model
		save_params_and_steady_state load_params_and_steady_state initval_file histval_file smoother2histval
		periods dsample set_time data unit_root_vars varexobs trend_var log_trend_var change_type
		external_function planner_objective ramsey_model ramsey_policy discretionary_policy
		evaluate_planner_objective osr osr_params method_of_moments prior_function posterior_function
		occbin_setup occbin_solver occbin_write_regimes occbin_graph var_model trend_component_model
		var_expectation_model pac_model model_options model_remove var_remove bvar_density bvar_forecast
		sbvar svar markov_switching ms_estimation ms_simulation ms_compute_mdd ms_compute_probabilities
		ms_irf ms_forecast ms_variance_decomposition svar_global_identification_check compilation_setup
		switching`)
)

// unmistakable words begin the commonest statements. Meeting one, undeclared, inside another
// statement shows that this was left open.
var unmistakable = strings.Fields(`var varexo varexo_det parameters predetermined_variables varobs model
	initval endval steady_state_model observation_trends shocks estimated_params estimated_params_init
	estimated_params_bounds steady stoch_simul estimation`)

// Keywords lists the words that begin a Dynare statement.
var Keywords = slices.Concat(unmistakable, blocks, commands)
