%token NUM
%left '+'
%left '*'
%%
sum : sum '+' sum  { $$ = $1 + $3; }
    | sum '*' sum  { $$ = $1 * $3; }
    | NUM
    ;
