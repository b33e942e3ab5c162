function f = factorial_of(n, varargin)
  f = 1 + numel(varargin);
  if (n <= 1) return; end
  f = n*factorial_of(n - 1, varargin{:});
end
