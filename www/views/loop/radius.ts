import { formatNumber, toDegrees } from "../../ui/format.js";
import { type Slider, slider } from "../../ui/slider.js";

export function radiusSlider(onChange: (rho: number) => void): Slider {
  return slider({
    label: "Radius",
    symbol: { text: "ρ", color: "ball" },
    min: 0.001,
    max: 1,
    log: true,
    value: 0,
    readout: (rho: number): string => (rho >= 0 ? `${formatNumber(toDegrees(rho), 2)}°` : ""),
    onChange,
  });
}
