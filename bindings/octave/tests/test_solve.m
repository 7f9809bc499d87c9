% toda_solve against the `toda` command, which must be on the PATH. Octave's `test` runs this file.

%!function [numbers, cells] = command(flags)
%!  [status, text] = system(['toda solve 2>/dev/null ' flags]);
%!  assert(status, 0);
%!  lines = strsplit(strtrim(text), "\n");
%!  cells = cellfun(@(line) strsplit(line, ','), lines(2:end)', 'UniformOutput', false);
%!  cells = vertcat(cells{:});
%!  numbers = str2double(cells);

%!shared run, flags
%! run = struct('potential', 'beta', 'beta', 1, 'ends', 'fixed', 'particles', int8(9), ...
%!              'data', 'mode', 'method', 'sb3a', 'dt', 0.1, 'time', 5);
%! flags = '--potential beta --beta 1 --ends fixed --particles 9 --dt 0.1 --time 5 ';

%!test
%! [r, info] = toda_solve(run, 'observe', {'energy', 'modes:3'}, 'every', 1, 'masses', [1; 1/3], ...
%!                        'drive', [0 0.1 1.5], 'compensated', false, 'tol', []);
%! assert([r.t r.energy r.modes], command([flags '--data mode --method sb3a --every 1 ' ...
%!        '--observe energy,modes:3 --masses 1,0.3333333333333333 --drive 0:0.1:1.5']));
%! assert(info.index.modes, 1:3);
%! assert(info.record.method, 'sb3a');

%!test
%! warning('off', 'all', 'local');
%! r = toda_solve(run, 'data', 'thermal', 'temperature', 0.5, 'members', 5, 'mean', true, ...
%!                'seed', intmax('uint64') - 9, 'observe', 'modes:2', 'every', 1);
%! expected = command([flags '--data thermal --temperature 0.5 --members 5 --mean --method sb3a ' ...
%!                     '--seed 18446744073709551606 --observe modes:2 --every 1']);
%! assert([r.t r.modes r.modes_error], expected(:, [1 2 4 3 5]));

%!test
%! warning('off', 'toda:error_bar', 'local');
%! r = toda_solve(run, 'method', 'obabo', 'baths', [1 2 1; 9 1 0.5], 'seed', 1e18, ...
%!                'average', 'energy,temperature');
%! [expected, cells] = command([flags '--data mode --method obabo --baths 1:2:1,9:1:0.5 ' ...
%!                              '--seed 1000000000000000000 --average energy,temperature']);
%! assert(r.quantity, cells(:, 1));
%! assert([r.index r.mean r.error], expected(:, 2:4));

%!test
%! r = toda_solve(run, 'scan', struct('amplitude', [0.5 1], 'mode', 1:2), 'until', 'q_5=0');
%! assert([r.amplitude r.mode r.t], command([flags '--data mode --method sb3a --until q_5=0 ' ...
%!                                           '--scan amplitude=0.5,1 --scan mode=1,2']));

%!test
%! expected = command('--data double --method ist --time 3 --sites=-5:5');
%! for sites = {-5:5, [-5 5], '-5:5'}
%!   r = toda_solve('data', 'double', 'method', 'ist', 'time', 3, 'sites', sites{1});
%!   assert([r.n r.a r.b], expected);
%! end

%!test  # A formula, from arrays, against the closed form of a harmonic chain's mode.
%! shape = sin(pi*(1:9)'/10);
%! r = toda_solve(run, 'potential', 'k*r^2/2', 'beta', [], 'let', struct('k', 4), 'view', 'qp', ...
%!                'data', struct('q', shape, 'p', zeros(1, 9)), 'dt', 0.01);
%! assert(r.q, shape*cos(4*sin(pi/20)*5), 1e-9);

%!test  # Ctrl-C stops a run of another Octave, which saves it.
%! saved = tempname();
%! code = sprintf(['addpath(''%s''); system(sprintf(''until [ -e %s ]; do sleep 0.1; done; ' ...
%!                 'kill -INT %%d'', getpid()), false, ''async''); ' ...
%!                 'toda_solve(''ends'', ''fixed'', ''particles'', 9, ''data'', ''mode'', ' ...
%!                 '''method'', ''sb3a'', ''dt'', 0.1, ''time'', 1e12, ''checkpoint'', ''%s'')'], ...
%!                fileparts(which('toda_solve')), saved, saved);
%! [status, ~] = system(['timeout -s KILL 30 octave-cli --norc --eval "' code '" 2>&1']);
%! assert(status != 0 && status != 137);
%! [~, info] = toda_solve('resume', saved, 'until', 'q_5=0');
%! delete(saved);
%! assert(info.event_time > 10);

%!warning id=toda:unstable toda_solve(run, 'method', 'sv2symp', 'dt', 1.25, 'amplitude', 1e-9, 'view', 'qp');
%!error id=toda:failure warning('off', 'all', 'local'); toda_solve(run, 'amplitude', 50, 'dt', 1, 'time', 99)
%!error <--dt> toda_solve(run, 'dt', [])
%!error <partcles is no option> toda_solve(run, 'partcles', 3)
%!error <100%s is no option> toda_solve('100%s', 3)
%!error <has no value> toda_solve(run, 'dt')
%!error <one line of text> toda_solve(3, 4)
%!error <null character> toda_solve(run, 'method', ["rk4" 0])
%!error <real numbers> toda_solve(run, 'dt', 1i)
%!error <real numbers> toda_solve(run, 'masses', sparse([1 2]))
%!error <real numbers> toda_solve(run, 'observe', {{'energy'}})
%!error <not a matrix> toda_solve(run, 'masses', ones(3))
%!error <LO:HI> toda_solve(run, 'sites', 1:2:9)
%!error <one length> toda_solve(run, 'data', struct('q', 1:9, 'p', 1:8))
%!error <one struct> toda_solve(struct('observe', {'energy', 'modes'}))
%!error <true or false> toda_solve(run, 'compensated', 'no')
