function results = score(truth, predicted, varargin)
%SCORE Score predictions against the truth, by time and by events.
%   RESULTS = ACTREC.SCORE(TRUTH, PREDICTED) takes one label a frame (numbers, logicals or text),
%   events, or file names. A cell array of vectors or events holds several recordings.
%   RESULTS has the keys of the command's JSON. classes and subjects are struct arrays, confusion
%   is seconds with one row per true label, labels names its rows and columns, and text is the report.
%
%   'Rate'      frames a second; with the default 1, times count frames
%   'NullLabel' the label for nothing of interest; 0 or '' by default
%   'Subjects'  who wore the sensors, for each recording
%   'Recording' the recording or its file; time in which it has no samples is not scored
%   'Observed'  the time with samples, as rows [start stop]; no other time is scored
%   'Undecided' the time without a decision, likewise; it is missed unless the truth is Null
%   'Report'    an HTML file to write
%   With several recordings, 'Recording', 'Observed' and 'Undecided' are cell arrays.
%   Any scoring option, such as 'Collar', 'Other', 'Decisions' or 'Timelines'.
%
%   Example:
%     results = actrec.score([0 1 1 1 0 2 2], [0 1 0 1 0 2 0], 'Rate', 50);
%     disp(results.summary.macro_f1)
results = actrec.internal.scores(actrec.internal.scoring('score', truth, predicted, [], varargin));
end
