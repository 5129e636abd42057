import { Help } from 'commander';

const LEAST_WIDTH = 30;
const INDENT = ' '.repeat(6);

/** Where there is no room for a description beside its term, it goes below. */
export const HELP: Partial<Help> = {
  minWidthToWrap: 10,
  formatItem(term, termWidth, description, helper) {
    const width = helper.helpWidth ?? 80;
    if (width - termWidth - 4 >= LEAST_WIDTH)
      return Help.prototype.formatItem.call(helper, term, termWidth, description, helper);
    return `  ${term}\n${helper.boxWrap(description, width - INDENT.length).replace(/^/gm, INDENT)}`;
  },
};
