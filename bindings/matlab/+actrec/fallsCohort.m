function fallsCohort(list, file, varargin)
%FALLSCOHORT Find the falls in each recording of a list, into one CSV file.
%   It takes ACTREC.FALLS's 'Config', 'Sensor' and 'Up'. 'Store' keeps finished work, and 'Shard' is
%   a share such as '2/8', or 'merge'.
%
%   Example:
%     actrec.fallsCohort('test.csv', 'cohort_falls.csv', 'Sensor', 'torso');
options = actrec.internal.options(varargin, ...
    {'Format', struct(), 'Store', '', 'Shard', '', 'Config', '', 'Sensor', '', 'Up', ''});
actrec.internal.call('falls_cohort', [actrec.internal.cohort(list, file, options), ...
    {'config', options.Config, 'sensor', options.Sensor, 'up', options.Up}], options);
end
