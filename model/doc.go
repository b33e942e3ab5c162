// Package model reads a Dynare .mod file and gives its steady state, Jacobian and shock covariance as
// functions of the estimated parameters.
//
// Loading runs in stages: macro expansion, parsing, a pass over the model's structure, a pass that
// carries out the calibration in file order, auxiliary variables, symbolic differentiation, and
// compilation to a flat tape. Whatever does not depend on an estimated parameter is computed once.
//
// A statement that would change the result and is not supported is an error with its file, line and
// column. What is skipped or assumed is listed in Model.Notices. docs/dynare.md has every statement and option.
package model
