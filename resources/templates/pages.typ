// A batch of exhibits.
#import "common.typ": styled
#import "exhibits.typ": exhibits
#show: styled
#exhibits()
