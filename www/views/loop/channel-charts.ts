import type { Chart } from "../../chart/chart.js";
import type { ChartData, ChartOptions } from "../../chart/types.js";
import { html } from "../../ui/dom.js";
import type { ViewContext } from "../view.js";

export interface ChannelCharts {
  element: HTMLElement;
  /** Draws one chart for each item, and gives the charts. */
  update(all: readonly ChartData[]): Chart[];
}

/** A chart for each channel, as many as there turn out to be. */
export function channelCharts(
  context: Pick<ViewContext<unknown>, "chart">,
  layout: string,
  optionsOf: (channel: number) => ChartOptions,
): ChannelCharts {
  const element = html("div", { class: layout });
  const charts: Chart[] = [];
  return {
    element,
    update(all: readonly ChartData[]): Chart[] {
      for (const spare of charts.splice(all.length)) {
        spare.dispose();
        spare.element.remove();
      }
      element.classList.toggle("several", all.length > 1);
      return all.map((data: ChartData, channel: number): Chart => {
        const chart = charts[channel] ?? context.chart(optionsOf(channel));
        if (!charts[channel]) element.append(chart.element);
        charts[channel] = chart;
        chart.update(data);
        return chart;
      });
    },
  };
}
