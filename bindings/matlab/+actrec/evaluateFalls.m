function results = evaluateFalls(dataset, varargin)
%EVALUATEFALLS Test a fall detector on labelled recordings. This is no medical device.
%   RESULTS has sensitivity, specificity, false_alarms_per_hour and the other keys of the command's
%   JSON. It takes ACTREC.FALLS's 'Sensor' and 'Up', and 'Config' may list several detectors.
%
%   'Shard'  only store this share of the subjects, as in '2/8', and give no results
%   Any key of a plan that is no protocol, such as 'Dropouts', 'Repeats', 'Store' or 'Merge'.
%
%   Example:
%     results = actrec.evaluateFalls('test.csv', 'Sensor', 'torso', 'Config', {'default', 'rarefall'});
[options, plan] = actrec.internal.options(varargin, ...
    {'Config', [], 'Sensor', '', 'Up', '', 'Format', struct(), 'Shard', ''});
reply = actrec.internal.call('evaluate_falls', {'dataset', actrec.internal.dataset(dataset), ...
    'format', actrec.internal.json(options.Format), 'detectors', actrec.internal.configs(options.Config), ...
    'sensor', options.Sensor, 'up', options.Up, 'plan', actrec.internal.json(plan), ...
    'shard', options.Shard}, options);
results = [];
if isempty(options.Shard)
    results = actrec.internal.parsed(reply.json);
    results.text = reply.text;
end
end
