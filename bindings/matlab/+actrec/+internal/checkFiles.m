function checkFiles(inputs, report, predictions, format)
%CHECKFILES Refuse a report or a folder of predictions that would replace an input, or cannot be written.
%   INPUTS is a cell array of a call's arguments, in which any text is taken for a file's name.
if ~isempty(report) || ~isempty(predictions)
    actrec.internal.call('check_files', {'inputs', names(inputs), 'report', report, ...
        'predictions', predictions, 'format', actrec.internal.json(format)});
end
end

function found = names(value)
found = {};
if iscell(value)
    inner = cellfun(@names, value(:)', 'UniformOutput', false);
    found = [{}, inner{:}];
elseif isa(value, 'string') || (ischar(value) && isrow(value))
    found = reshape(cellstr(value), 1, []);
elseif isstruct(value) && all(isfield(value, {'recording', 'truth'}))
    found = names([{value.recording}, {value.truth}]);
end
end
