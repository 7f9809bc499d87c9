% The recurrence of Fermi, Pasta, Ulam and Tsingou: the first mode gets its energy back.
result = toda_solve('potential', 'alpha', 'alpha', 0.25, 'ends', 'fixed', 'particles', 31, ...
                    'data', 'mode', 'method', 'sv2symp', 'dt', sqrt(1/8), 'time', 12000, ...
                    'observe', 'modes:4', 'every', 4);
periods = result.t * sin(pi/64) / pi;
[best, at] = max(result.modes(:, 1) / result.modes(1, 1) .* (periods > 100));
fprintf('Mode 1 regains %.0f%% of its energy at %.0f periods.\n', 100*best, periods(at));
