declare module "*.wkat" {
  const text: string;
  export default text;
}

declare module "*.css";
