function chgtab = seed
define_constants;
chgtab = [1 0 CT_TBRCH 4 BR_STATUS CT_REP 0; 2 0 CT_TGEN 1 GEN_STATUS CT_REL 0];
