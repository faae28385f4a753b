export type ArithmeticOperator = '+' | '-' | '*' | 'div' | 'idiv' | 'mod';
