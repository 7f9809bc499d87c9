% TODA_SOLVE  Runs a study of a Toda or FPUT chain, as the command `toda solve` does.
%
%   [result, info] = toda_solve('name', value, ...)
%   [result, info] = toda_solve(options, 'name', value, ...)
%
%   The names are the command's flags, and OPTIONS is a struct of them. A value is text, numbers,
%   true for a switch, a cell array for a list, or a struct for 'let', 'scan', 'data' and
%   'coefficients'. Baths, drives and solitons are the rows of a matrix. [] leaves a flag out.
%
%   RESULT has a column for each field. A quantity with a value for each site or mode is a matrix,
%   whose sites or modes are in INFO.index. INFO.record says how the result was made.
%
%   result = toda_solve('data', 'double', 'method', 'rk4', 'dt', 0.01, 'time', 100);
%   plot(result.n, result.a)
function varargout = toda_solve(varargin)
  error('toda:build', 'toda_solve.c has not been compiled; see docs/octave.md');
end
