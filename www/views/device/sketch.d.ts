/** An Arduino sketch, as text. */
declare module "*.ino" {
  const text: string;
  export default text;
}
