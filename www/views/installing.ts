/** How to get the package, for wherever the page offers code that imports it. */
export const installing =
  "The package is not on npm yet. In a clone of its repository run “npm pack”, which needs Rust. Then, in your project, give “npm install” the path of the .tgz file that it made.";
