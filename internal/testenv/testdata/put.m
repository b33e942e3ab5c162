function put(name, x, names)
% Appends a line "name rows columns values..." to results.txt. Given names, x is a structure and
% its fields are the columns.
if nargin == 3
    x = cell2mat(cellfun(@(field) x.(field)(:), names(:)', 'UniformOutput', false));
end
file = fopen('results.txt', 'a');
fprintf(file, '%s %d %d%s\n', name, rows(x), columns(x), sprintf(' %.17g', x'));
fclose(file);
end
