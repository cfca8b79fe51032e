function mpc = seed
mpc.version = '2';
mpc.baseMVA = 50/3;
%{
block
%}
mpc.bus = [3 3 0 0 0 0 1 1; 7, 1, 90, 0, 2, 0, 1, ...
  1 % comment
  8 4 1 0 0 0 1 1];
mpc.gen = [3 0 0 0 0 1 100 1 Inf -10 0 0 0 0 0 0 2; 7 0 0 0 0 1 100 0 80 0 0 0 0 0 0 0 0];
mpc.branch = [3 7 0 0.1 0 100 120 130 0 0 1 -30 360];
mpc.gencost = [2 0 0 3 0.01 20 5 0 0 0; 1 0 0 3 0 0 33.33 333.34 100 1e3];
mpc.dcline = [3 7 1 0 0 0 0 1 1 -20 60];
mpc.bus_name = {'O''Hare'; "b"; 'c'};
mpc.bus_coordinates = [7 48.5 -2];
mpc.reserves.zones = [1 1; 1 0];
mpc.reserves.req = [10; 5];
mpc.reserves.cost = [1; 2];
mpc.if.map = [1 -1];
mpc.if.lims = [1 -50 50];
mpc.storage = [7 0 0 5 20 10 10 0.9 0.9 10 0 0 0 0 0 0 1];
