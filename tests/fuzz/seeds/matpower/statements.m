[~, PV, REF] = idx_bus; define_constants;
mpc = struct(); made = datestr(now); disp('x');
m = [1 2 3; 4 5 6]; v = (1:2:5)';
if m(end, 1) >= 4 && ~isinf(pi), m(:, [1 2]) = -m(:, 2:3) .^ 2 / sqrt(4);
elseif 0
  for k = 1:2, end
else
  return
end
v(find(v ~= 3 | v < 0)) = [m(1, PV) 2];
end
