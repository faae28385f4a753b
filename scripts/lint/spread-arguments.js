/** For `no-restricted-syntax`: the ways to pass an array as arguments, which overflows the stack once it is long. */
const message = 'A long array overflows the stack as arguments. Use a loop, or pushAll or maxOf of basics/arrays.ts.';
const apply = "CallExpression[callee.property.name='apply']";

export const spreadArguments = [
  ':matches(CallExpression, NewExpression) > SpreadElement',
  // Our own objects have methods named apply too, so these look for a function on the left or a `this` on the right.
  `${apply}[callee.object.property.name=/^(push|unshift|splice|concat|max|min|fromCharCode|fromCodePoint|of)$/]`,
  `${apply}:matches([arguments.0.raw='null'], [arguments.0.name='undefined'], [arguments.0.type='ThisExpression'])`,
  "CallExpression[callee.object.name='Reflect'][callee.property.name=/^(apply|construct)$/]",
].map((selector) => ({ selector, message }));
