/** A complex number. Time goes as exp(+jωt). */
export type Complex = readonly [re: number, im: number];
