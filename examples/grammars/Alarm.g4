// Rules for a house alarm, such as `when door and not home then ring 3`.
grammar Alarm;

script    : statement+ EOF ;

statement : 'when' condition 'then' statement ('otherwise' statement)?  # When
          | 'ring' times=NUMBER                                         # Ring
          ;

condition : 'not' condition
          | condition 'and' condition
          | condition 'or' condition
          | SENSOR
          ;

SENSOR  : [a-z]+ ;
NUMBER  : [0-9]+ ;
COMMENT : '/*' .*? '*/' -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;
