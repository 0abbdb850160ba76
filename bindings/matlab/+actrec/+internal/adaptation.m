function inputs = adaptation(options)
%ADAPTATION The options Adapt and ExpectedRate, for the gateway.
rates = options.ExpectedRate;
if isnumeric(rates)
    rates = arrayfun(@(rate) sprintf('%.17g', rate), rates, 'UniformOutput', false);
end
mode = options.Adapt;
if isempty(mode)
    mode = 'auto';
end
inputs = {'mode', actrec.internal.choice(mode, {'none', 'offline', 'online', 'auto'}, 'Adapt'), ...
          'rates', actrec.internal.texts(rates, 'ExpectedRate')};
end
