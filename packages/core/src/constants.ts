/** In metres per second. */
export const SPEED_OF_LIGHT = 299_792_458;
/** μ0 in henries per metre (CODATA 2018). */
export const VACUUM_PERMEABILITY = 1.25663706212e-6;
/** ε0 in farads per metre. */
export const VACUUM_PERMITTIVITY = 1 / (VACUUM_PERMEABILITY * SPEED_OF_LIGHT ** 2);
/** Z0 in ohms. */
export const VACUUM_IMPEDANCE = VACUUM_PERMEABILITY * SPEED_OF_LIGHT;
