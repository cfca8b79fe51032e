function mpc = triangle
% Cheap power at bus 1, dear power and the load at bus 3.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	2	200	0	0	0	1	1	0	230	1	1.1	0.9;
];
mpc.gen = [
	1	0	0	0	0	1	100	1	300	0;
	3	0	0	0	0	1	100	1	100	0;
];
mpc.branch = [
	1	3	0	0.1	0	100	110	120	0	0	1	-360	360;
	1	2	0	0.1	0	200	220	240	0	0	1	-360	360;
	2	3	0	0.1	0	200	220	240	0	0	1	-360	360;
];
mpc.gencost = [
	2	0	0	2	10	0;
	2	0	0	2	50	0;
];
mpc.if.map = [1 1];
mpc.if.lims = [1 -115 115];
