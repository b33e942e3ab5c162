A = [2 1; 1 3]; b = [4; 7];
solved = A\b; right = b'/A; fitted = [1 1; 1 2; 1 4]\[1; 2; 2]; powers = [A^3, A^-1, inv(A), A.^2, A*A'];
shapes = [kron(A, [1 2]), repmat(b, 1, 2), diag(b), diag(A), eye(2, 3), chol(A), reshape(1:4, [], 2)];
scalars = [det(A), rcond(A), rcond(zeros(2)), norm(b), norm(b, 1), norm(b, Inf), size(A), size(b, 2), length([]), isempty(b), numel(A), sum([]), eps, pi];
zeroes = [roots([1 -3 2]); roots([0 2 1 -6 0]); roots([1; -6; 11; -6]); roots([0.99 -2.1 1]); roots([1 2 -13 -14 24]); roots([4 0]); roots(3)];

x = [0.3 -1.5 2.5];
each = [exp(x); abs(x); sign(x); floor(x); ceil(x); round(x); fix(x); erf(x); erfc(x); gamma(x); mod(x, 2); rem(x, 2); imag(x); tanh(x)];
positive = [log(3), log2(3), log10(3), log1p(3), expm1(3), sqrt(3), gammaln(3.5), erfinv(0.3), acos(0.3), linspace(0, 1, 4)];

M = [1 NaN 5; 4 2 0]; N = [1 7 5; 4 2 0];
swept = [max(M); min(M); sum(N); prod(N); mean(N); std(N); var(N); cumprod(N); diff(N); any(N > 4); all(N); max(M, 3); isnan(M)];
across = [sum(N, 2), mean(N, 2), max(M, [], 2), cumsum(N, 2)]; [top, place] = max(M(1, :)); largest = [top place];

tight = optimset('TolX', 1e-15, 'TolFun', 1e-15);
cube = fzero(@(x) x^3 - 8, 1, tight); bracketed = fzero(@(x) log(x/3), [1 10], tight);
pair = fsolve(@(p) [p(1)^2 + p(2)^2 - 25; p(2) - p(1) - 1], [2 5], tight); clear tight

words = [num2str(pi) ' ' num2str(1234.56789) ' ' num2str(-0.000123456789) ' ' num2str(12) ' ' num2str(pi, 8) ' ' num2str(pi, '%6.2f') int2str(2.5)];
printed = [sprintf('%d,%5.2f,%s|%g%%', 3, pi, 'ab', 1e-5), sprintf('%d;', [1 2 3]), sprintf('%e', 10), strcat('a ', 'b'), deblank('c  '), upper('d')];
