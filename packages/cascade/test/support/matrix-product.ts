import {
  type Complex,
  type Medium,
  type Polarization,
  SPEED_OF_LIGHT,
  type SMatrix,
  type Stack,
  VACUUM_IMPEDANCE,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
} from '@fss-stack/core';
import * as mathjs from 'mathjs';

const { add, complex, cos, divide, matrix, multiply, sin, sqrt, subtract } = mathjs as any;

/** The textbook ABCD product in ohms and siemens, on mathjs. It shares no formula with the source. */
export function matrixProduct(
  stack: Stack,
  hz: number,
  thetaDeg: number,
  polarization: Polarization,
): SMatrix {
  const omega = 2 * Math.PI * hz;
  const j = complex(0, 1);
  const exit = stack.exit as Medium;
  const epsilon = (medium: Medium) =>
    multiply(medium.permittivity, complex(1, -(medium.lossTangent ?? 0)));
  const kt2 = stack.incident.permittivity * Math.sin((thetaDeg * Math.PI) / 180) ** 2;
  const kz = (medium: Medium) =>
    multiply(omega / SPEED_OF_LIGHT, sqrt(subtract(epsilon(medium), kt2)));
  const impedance = (medium: Medium) =>
    polarization === 'TE'
      ? divide(omega * VACUUM_PERMEABILITY, kz(medium))
      : divide(kz(medium), multiply(omega * VACUUM_PERMITTIVITY, epsilon(medium)));

  let product = matrix([[1, 0], [0, 1]]); // prettier-ignore
  const media = [stack.incident, ...stack.layers, exit] as Medium[];
  stack.layers.forEach((layer, index) => {
    if (layer.kind === 'slab') {
      const [z, phase] = [impedance(layer), multiply(kz(layer), layer.thickness)];
      const jSin = multiply(j, sin(phase));
      product = multiply(product, matrix([[cos(phase), multiply(jSin, z)], [divide(jSin, z), cos(phase)]])); // prettier-ignore
    } else if (layer.kind === 'patch' || layer.kind === 'grid') {
      const { period, ratio, resistance = 0, conductivity = Infinity } = layer;
      const logSec = -Math.log(Math.cos((Math.PI * ratio) / 2));
      const logCsc = -Math.log(Math.sin((Math.PI * ratio) / 2));
      const jwL = complex(0, (omega * VACUUM_PERMEABILITY * period) / (2 * Math.PI));
      const jwC = multiply(
        complex(0, (omega * period) / (Math.PI * VACUUM_IMPEDANCE * SPEED_OF_LIGHT)),
        add(epsilon(media[index]), epsilon(media[index + 2])),
      );
      const metal = add(resistance, sqrt(complex(0, (omega * VACUUM_PERMEABILITY) / conductivity)));
      const z =
        layer.kind === 'patch'
          ? add(multiply(jwL, logCsc), divide(1, multiply(jwC, logSec)), divide(metal, ratio ** 2))
          : add(
              divide(1, add(divide(1, multiply(jwL, ratio * logSec)), multiply(jwC, logCsc))),
              multiply(metal, ratio / (1 - ratio) + 1 - ratio),
            );
      product = multiply(product, matrix([[1, 0], [divide(1, z), 1]])); // prettier-ignore
    }
  });

  const [[a, b], [c, d]] = product.toArray();
  const [z1, z2] = [impedance(stack.incident), impedance(exit)];
  const [az, cz, dz] = [multiply(a, z2), multiply(c, z1, z2), multiply(d, z1)];
  const overTotal = (value: unknown): Complex => {
    const { re, im } = complex(divide(value, add(az, b, cz, dz)));
    return [re, im];
  };
  const through = overTotal(multiply(2, sqrt(z1), sqrt(z2)));
  return {
    s11: overTotal(subtract(add(az, b), add(cz, dz))),
    s21: through,
    s12: through,
    s22: overTotal(subtract(add(dz, b), add(cz, az))),
  };
}
