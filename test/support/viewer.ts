import { expect, type Page } from '@playwright/test';

/** The page as a user meets it, in the desktop window or in a browser. */
export class Viewer {
  constructor(readonly page: Page) {}

  get viewport() {
    return this.page.getByTestId('viewport');
  }

  get rows() {
    return this.viewport.locator('[data-offset]');
  }

  get top() {
    return this.rows.first();
  }

  /** Where a jump puts its target, under the three lines that led up to it. */
  get target() {
    return this.rows.nth(3);
  }

  get bottom() {
    return this.rows.last();
  }

  get current() {
    return this.viewport.locator('.current');
  }

  get results() {
    return this.page.getByTestId('results');
  }

  get resultRows() {
    return this.results.locator('[data-offset]');
  }

  get status() {
    return this.page.getByTestId('status');
  }

  get tabs() {
    return this.page.getByRole('tab');
  }

  get findBar() {
    return this.page.getByRole('search');
  }

  says(text: string | RegExp) {
    return expect(this.page.getByText(text).first()).toBeVisible();
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: typeof name === 'string' });
  }

  /** The first text has been painted, and what waits for that has started. */
  async ready() {
    await this.page.getByLabel('Encoding').waitFor({ state: 'attached' });
    return this;
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text: string) {
    return this.page.keyboard.type(text);
  }

  async goTo(position: string) {
    await this.press('Control+g');
    await this.type(position);
    await this.press('Enter');
  }

  async find(text: string, ...switches: string[]) {
    await this.press('Control+f', ...switches);
    await this.page.keyboard.insertText(text);
  }

  async filter(text: string, key = 'Enter') {
    await this.press('Control+Shift+F');
    await this.type(text);
    await this.press(key, 'Escape');
  }

  async command(title: string) {
    await this.press('Control+k');
    await this.page.getByPlaceholder('Type a command').fill(title);
    await expect(this.page.getByRole('option', { selected: true }).filter({ hasText: title })).toBeVisible();
    await this.press('Enter');
  }

  /** The point of the window at a column of the nth row on screen. */
  async point(row: number, column: number) {
    const box = (await this.rows.nth(row).locator('.row-text').boundingBox())!;
    return [box.x + column * 8 + 1, box.y + 8] as const;
  }

  async drag(from: readonly [number, number], to: readonly [number, number]) {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps: 3 });
    await this.page.mouse.up();
  }
}
