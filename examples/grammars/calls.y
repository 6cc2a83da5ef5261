%token NAME
%%
block : %empty | block statement ;
statement : value | label ':' ':' | key ':' value ;
value : NAME | value '(' value ')' | '(' value ')' ;
label : NAME ;
key : NAME ;
