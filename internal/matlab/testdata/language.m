odd = [];
for i = 1:10
  if mod(i, 2) == 0, continue, elseif i > 5, break, else odd(end+1) = i; end
end
n = 0; while n < 3 && ~(n == 5), n = n + 1; end
sums = []; for column = [1 2; 3 4], sums = [sums sum(column)]; end

grown(2, 3) = 7;
tall = [1; 2]; tall(4) = 4; wide = []; wide(:, 1) = [1 2 3]; wide(:, 2) = 5; rows = []; rows(2, :) = [1 2];
block = zeros(3); block(2:3, [1 3]) = [1 2; 3 4]; block(block > 3) = -1; block(end, end-1) = 8; picked = block([1 2; 5 6]);
cut = [1 2 3]; cut(2) = []; thin = block; thin(:, 2) = []; thin(1, :) = [];

changed = zeros(1, 3); changed(:) = 1:3; kept = changed; changed(1) = 9;
base = 0; base(1) = 2; times_base = @(x) base*x; base(1) = 100; early = times_base(6); clear times_base

chosen = [];
for word = {'a', 'b', 'c', 'it''s'}
  switch word{1}
    case 'a', chosen(end+1) = 1;
    case {'b', 'c'}
      chosen(end+1) = 2;
    otherwise
      chosen(end+1) = 3;
  end
end
last = word{1}; clear word

fact = factorial_of(5); more_args = factorial_of(2, 'a', 'b'); [~, rest] = halve(7); by_name = feval('halve', 3);
global step
step = 1; counts = [tally, tally()]; clear step

s.a = 1; s.inner.b = [4 5]; t = s; s.('a') = 2; s.inner.b(2) = 6; nested = [t.a, t.inner.b(end), s.a];
c = cell(1, 2); c{2} = 3; c{1} = 4; c{4} = 1; from_cell = [c{:}]; fields = numel(fieldnames(s)) + isfield(s, 'z'); clear s t c

try
  caught = 1; error('my:id', 'no %d', 1); caught = 3;
catch failure
  caught = caught + 1;
end
clear failure

names = {'p'; 'q'};
for k = 1:length(names), eval([names{k} ' = ' int2str(10*k) ';']); end
built = [eval('p'), q]; where = [strmatch('q', names, 'exact'), find(strcmp(names, 'p')), exist('p', 'var'), exist('z9', 'var')]; clear names

v = [1 2 3]; spaced = [v -1, v - 1, ~v, -v(2)^2, (1) (2)]; order = [-2^-2, 2^3^2, 1:3 + 1, ~0 == 2, 1 | 0 & 0, 8/2\2];
letters = 'yes'; same = all(letters == 'yes'); initial = [letters(1) letters(end:-1:2)];

counted = 0; for k = 1:size(zeros(3, 5)), counted = counted + k; end
none = numel(1:[]); renamed = strrep('a_ss', '_ss', ''); powers = power([2 3], 2);
