import System.Environment (getArgs)

sieve :: [Integer] -> [Integer]
sieve [] = []
sieve (p : rest) = p : sieve (filter (\x -> x `mod` p /= 0) rest)

main :: IO ()
main = do
  n <- read . head <$> getArgs
  print (sieve [2 ..] !! (n - 1))
