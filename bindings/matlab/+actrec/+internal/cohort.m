function inputs = cohort(list, file, options)
%COHORT A list, the file to write, and the options Format, Store and Shard, for the gateway.
inputs = {'list', actrec.internal.text(list, 'The list'), 'file', actrec.internal.text(file, 'The file'), ...
          'format', actrec.internal.json(options.Format), 'store', options.Store, 'shard', options.Shard};
end
