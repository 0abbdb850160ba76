function value = scoring(command, truth, predicted, versus, pairs)
%SCORING What actrec.score and actrec.compare share.
[options, rest] = actrec.internal.options(pairs, {'Rate', 1, 'NullLabel', [], 'Subjects', {}, 'Report', ''});
if ~isempty(fieldnames(rest))
    options.common.scoring = actrec.internal.json(rest);
end
systems = cellfun(@as_list, {truth, predicted, versus}, 'UniformOutput', false);
count = numel(systems{1});
has_versus = strcmp(command, 'compare');
if any(cellfun('numel', systems(1:2 + has_versus)) ~= count) || ~any(numel(options.Subjects) == [0 count])
    error('actrec:argument', 'The truth, the predictions and Subjects must name as many recordings.');
end
cases = cell(count, 1);
for at = 1:count
    read = @(system) actrec.internal.events(systems{system}{at}, options.Rate, options.NullLabel);
    one = struct('truth', read(1), 'prediction', read(2), 'versus', [], 'subject', '');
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

function value = as_list(value)
if ~iscell(value) || iscellstr(value)
    value = {value};
end
end
