function value = scoring(command, truth, predicted, versus, pairs)
%SCORING What actrec.score and actrec.compare share.
[options, rest] = actrec.internal.options(pairs, {'Rate', 1, 'NullLabel', [], 'Subjects', {}, 'Report', '', ...
                                                  'Recording', [], 'Observed', [], 'Undecided', []});
if ~isempty(fieldnames(rest))
    options.common.scoring = actrec.internal.json(rest);
end
systems = cellfun(@as_list, {truth, predicted, versus}, 'UniformOutput', false);
count = numel(systems{1});
has_versus = strcmp(command, 'compare');
if any(cellfun('numel', systems(1:2 + has_versus)) ~= count) || ~any(numel(options.Subjects) == [0 count])
    error('actrec:argument', 'The truth, the predictions and Subjects must name as many recordings.');
end
% A system's cell array of text is one label a frame, and names no files.
given = cellfun(@(system) system(~cellfun(@iscellstr, system)), systems, 'UniformOutput', false);
actrec.internal.checkFiles({given, options.Recording, options.Observed, options.Undecided}, ...
    options.Report, '', struct());
recordings = for_each_case(options.Recording, count, 'Recording', @actrec.internal.recording);
observed = for_each_case(options.Observed, count, 'Observed', @intervals);
undecided = for_each_case(options.Undecided, count, 'Undecided', @intervals);
cases = cell(count, 1);
for at = 1:count
    read = @(system) actrec.internal.events(systems{system}{at}, options.Rate, options.NullLabel);
    one = struct('truth', read(1), 'prediction', read(2), 'versus', [], 'subject', '');
    one.recording = recordings{at};
    one.observed = observed{at};
    one.undecided = undecided{at};
    if has_versus
        one.versus = read(3);
    end
    if ~isempty(options.Subjects)
        one.subject = options.Subjects{at};
    end
    cases{at} = one;
end
value = actrec.internal.call(command, {'cases', cases, 'report', options.Report}, options);
end

function values = for_each_case(given, count, name, convert)
% An option's value for each recording, converted for the gateway; [] where there is none.
values = cell(count, 1);
if isempty(given)
    return
elseif ~iscell(given)
    given = {given};
end
if numel(given) ~= count
    error('actrec:argument', '%s must have one cell for each of the %d recordings.', name, count);
end
for at = 1:count
    if ~isempty(given{at})
        values{at} = convert(given{at});
    end
end
end

function events = intervals(value)
if isnumeric(value)
    if ~ismatrix(value) || size(value, 2) ~= 2
        error('actrec:argument', 'Intervals are a matrix with one row [start stop] for each.');
    end
    value = struct('start', value(:, 1), 'stop', value(:, 2), 'label', {repmat({''}, size(value, 1), 1)});
end
events = actrec.internal.events(value);
end

function value = as_list(value)
if ~iscell(value) || iscellstr(value)
    value = {value};
end
end
